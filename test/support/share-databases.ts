// Vitest's global set-up. All test files share one server of each kind, started when the first asks for it.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import type { TestProject } from "vitest/node";
import { type DatabaseServer, type ServerKind, startDatabase } from "./database-servers.ts";

export default async function setup(project: TestProject) {
  const servers = new Map<string, Promise<DatabaseServer>>();
  const desk = createServer(async ({ url = "" }, response) => {
    const kind = url.slice(1) as ServerKind;
    if (!servers.has(kind)) servers.set(kind, startDatabase(kind));
    try {
      response.end(await (await servers.get(kind))?.newDatastore());
    } catch (error) {
      response.writeHead(500).end(String(error));
    }
  });
  await once(desk.listen(0, "127.0.0.1"), "listening");
  project.provide("databaseDesk", `http://127.0.0.1:${(desk.address() as AddressInfo).port}`);

  return async () => {
    desk.close().closeAllConnections();
    await Promise.allSettled([...servers.values()].map(async (server) => (await server).remove()));
  };
}
