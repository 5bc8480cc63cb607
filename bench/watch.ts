/** A thousand readers of server-sent events, while 100 records a second are written. */
import { once } from "node:events";
import { get, type IncomingMessage } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { startDiecast } from "./contenders/diecast.ts";
import { checkTargets, percentile } from "./support/figures.ts";
import { Stage } from "./support/processes.ts";
import { fetchJson, product } from "./support/products.ts";

const watchers = 1000;
const writes = 2000;
const intervalMs = 10;

export function run(): Promise<void> {
  return Stage.run(async (stage) => {
    const { url, createPath, createBody, process } = await startDiecast(stage, 0);
    const dueAt: number[] = [];
    const delays: number[] = [];

    async function watch(): Promise<IncomingMessage> {
      const [response] = (await once(get(`${url}${createPath}:watch`, { agent: false }), "response")) as [
        IncomingMessage,
      ];
      let expected = 0;
      let rest = "";
      return response.setEncoding("latin1").on("data", (text: string) => {
        const events = (rest + text).split("\n\n");
        rest = events.pop() ?? "";
        for (const event of events) {
          const [, cursor, n] = /^id: (\d+)\n.*"id":"p(\d+)"/.exec(event) ?? [];
          // An event counts only in its turn, so one that is lost, repeated or out of order shows as missed.
          if (Number(cursor) !== expected + 1) continue;
          expected++;
          delays.push(performance.now() - (dueAt[Number(n)] ?? Number.NaN));
        }
      });
    }
    const streams: IncomingMessage[] = [];
    while (streams.length < watchers) streams.push(await watch());

    // Writes keep to the clock, not to the answers, and a delay counts from when its write was due.
    const start = performance.now();
    const answers: Promise<unknown>[] = [];
    for (let n = 0; n < writes; n++) {
      dueAt.push(start + n * intervalMs);
      await sleep(Math.max(0, start + n * intervalMs - performance.now()));
      answers.push(fetchJson(url + createPath, createBody(product(n))));
    }
    await Promise.all(answers);
    for (let waited = 0; delays.length < watchers * writes && waited < 300; waited++) await sleep(100);
    for (const stream of streams) stream.destroy();

    checkTargets([
      ["Changes missed, of 2,000 for each of 1,000 watchers", watchers * writes - delays.length, "under", 1],
      ["p99 from write to watcher, ms", percentile(delays, 0.99), "under", 250],
      ["Peak memory, MB", process.memory().peak, "under", 200],
    ]);
  });
}
