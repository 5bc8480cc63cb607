import type { DescService } from "@bufbuild/protobuf";
import { modelOf, recordService } from "../api/record-service.ts";
import type { Service } from "../api/service.ts";
import { openRecords } from "../records/records.ts";
import type { Model } from "../schema/model.ts";
import { describeChange } from "../stores/changes/model-plan.ts";
import { openStore } from "../stores/open-store.ts";
import type { Store } from "../stores/store.ts";
import { checkSettings } from "./check-settings.ts";
import { keepHistory } from "./keep-history.ts";
import { type RunningServer, type ServerOptions, startServer } from "./start-server.ts";

/** Serves the services that specs made, on the datastore of the settings. Their descriptors are all that it needs. */
export async function serveRecords(
  descs: readonly DescService[],
  options: ServerOptions,
): Promise<RunningServer> {
  const served = descs.map((desc) => ({ desc, model: modelOf(desc) }));
  const models = served.map(({ model }) => model);
  return serveOnStore(models, options, (store) =>
    served.map(({ desc, model }) => recordService(desc, openRecords(model, store, options.settings))),
  );
}

/** Opens the datastore, prepares it for the models, and serves what `connect` makes of it. */
export async function serveOnStore(
  models: readonly Model[],
  options: ServerOptions,
  connect: (store: Store) => Service[],
): Promise<RunningServer> {
  const { settings, logger } = options;
  // Before the datastore is made or changed.
  checkSettings(settings);
  const store = await openStore(settings.datastore);
  try {
    for (const { model, changes } of await store.prepare(models, settings)) {
      for (const change of changes) logger[change.harm ? "warn" : "info"]({ model }, describeChange(change));
    }
    const server = await startServer(connect(store), { ...options, store });
    const stopPruning = keepHistory(store, settings.historyRetention, logger);
    return { ...server, stop: () => server.stop().finally(() => stopPruning().then(() => store.close())) };
  } catch (error) {
    await store.close();
    throw error;
  }
}
