import type { DescService } from "@bufbuild/protobuf";
import { modelOf, recordService } from "../api/record-service.ts";
import { openRecords } from "../records/records.ts";
import { openStore } from "../stores/open-store.ts";
import { checkSettings } from "./check-settings.ts";
import { type RunningServer, type ServerOptions, startServer } from "./start-server.ts";

/** Serves the services that specs made, on the datastore of the settings. Their descriptors are all that it needs. */
export async function serveRecords(
  descs: readonly DescService[],
  options: ServerOptions,
): Promise<RunningServer> {
  const { settings } = options;
  // Before the datastore is made or changed.
  checkSettings(settings);
  const served = descs.map((desc) => ({ desc, model: modelOf(desc) }));
  const store = await openStore(settings.datastore);
  try {
    await store.prepare(served.map(({ model }) => model));
    const services = served.map(({ desc, model }) =>
      recordService(desc, openRecords(model, store, settings)),
    );
    const server = await startServer(services, { ...options, store });
    return { ...server, stop: () => server.stop().finally(() => store.close()) };
  } catch (error) {
    await store.close();
    throw error;
  }
}
