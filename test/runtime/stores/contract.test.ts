import { describeOnEachStore } from "../../support/datastores.ts";
import { storeContract } from "./contract.ts";

describeOnEachStore("the store contract", storeContract);
