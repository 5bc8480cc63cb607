import { fileURLToPath } from "node:url";
import { freePort } from "../../test/support/free-port.ts";
import { node24 } from "../support/install.ts";
import type { Stage } from "../support/processes.ts";
import type { Contender } from "./contender.ts";
import { diecastApi, fill } from "./diecast.ts";

const server = fileURLToPath(new URL("handwritten/server.ts", import.meta.url));

/** The limit: handlers written for this one model, which check nothing and keep no history. */
export async function startHandwritten(
  stage: Stage,
  count: number,
  datastore = "handwritten.db",
): Promise<Contender> {
  const [port, rpcPort] = [await freePort(), await freePort()];
  const url = `http://127.0.0.1:${port}`;
  const process = await stage.start([node24(), server, datastore, String(port), String(rpcPort)], url);
  await fill(url, count);
  return {
    name: "Hand-written",
    durability: "synced before each answer; no history",
    process,
    url,
    rpcUrl: `http://127.0.0.1:${rpcPort}`,
    ...diecastApi,
    listPath: (price) => `${diecastApi.createPath}?above=${price}`,
  };
}
