import { describeOnEachStore } from "../../support/datastores.ts";
import { storeContract } from "./contract.ts";
import { feedContract } from "./contract-feed.ts";
import { modelChangeContract } from "./contract-model-changes.ts";
import { oldReplicaContract } from "./contract-old-replica.ts";

describeOnEachStore("the store contract", storeContract);
describeOnEachStore("the change feed", feedContract);
describeOnEachStore("changing a model", modelChangeContract);
describeOnEachStore("a replica on an old model", oldReplicaContract);
