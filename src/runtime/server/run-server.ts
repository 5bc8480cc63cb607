import type { DescService } from "@bufbuild/protobuf";
import { banner } from "./banner.ts";
import { createLogger } from "./logger.ts";
import { serveRecords } from "./serve-records.ts";
import type { Settings } from "./settings.ts";

/** A server as a whole process: it starts, says where it is, and stops gracefully at SIGINT or SIGTERM. */
export async function runServer(services: readonly DescService[], settings: Settings): Promise<void> {
  // Further signals change nothing: one Ctrl-C arrives twice under `npm start`, and a stop has a deadline.
  const signalled = new Promise<string>((resolve) => process.on("SIGINT", resolve).on("SIGTERM", resolve));
  // A reader of the output that goes away, as in `| head`, must not take the service with it.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

  const logger = createLogger(settings.logLevel);
  const server = await serveRecords(services, { settings, logger });
  if (!process.stderr.isTTY) logger.info({ http: server.httpUrl, grpc: server.rpcAddress }, "serving");
  process.stdout.write(`${banner(services, server, settings.datastore)}\n`);

  logger.info({ signal: await signalled }, "stopping");
  await server.stop();
  logger.info("stopped");
}
