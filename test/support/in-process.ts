import { pino } from "pino";
import { resolveSettings } from "../../src/runtime/server/resolve-settings.ts";
import { settingTable } from "../../src/runtime/server/settings.ts";
import { startServer } from "../../src/runtime/server/start-server.ts";

/** Serves any services from the test's own process, on free ports. */
export function serveInProcess(services, flags: Record<string, string> = {}, options = {}) {
  const sources = { flags: { "http-port": "0", "rpc-port": "0", ...flags }, env: {}, prefix: "TEST" };
  return startServer(services, {
    settings: resolveSettings(settingTable, sources),
    logger: pino({ level: "silent" }),
    ...options,
  });
}
