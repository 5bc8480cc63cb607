import { beforeAll } from "vitest";
import { describeOnEachStore } from "../support/datastores.ts";
import { startDiecast, type TestServer } from "../support/server.ts";
import { examples } from "../support/specs.ts";
import { tradeScenarios } from "./trade-scenarios.ts";

describeOnEachStore("diecast serve", (newDatastore) => {
  let server: TestServer;
  beforeAll(async () => {
    server = await startDiecast(["serve", examples, "--datastore", await newDatastore()]);
  });
  tradeScenarios(() => server);
});
