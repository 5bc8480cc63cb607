import type { Engine } from "./engine.ts";
import { scanChanges } from "./scan.ts";

/** Removes only from the start of a model's changes, so that those which remain have no gap. */
export async function pruneHistory(engine: Engine, time: Date, signal?: AbortSignal): Promise<number> {
  const limit = time.toISOString().replace("Z", "000000Z");
  let removed = 0;
  for (const { number, state } of await engine.entries()) {
    if (state !== "ready") continue;
    for await (const changes of scanChanges(engine, number)) {
      const firstKept = changes.findIndex((change) => change.time >= limit);
      const expired = firstKept < 0 ? changes : changes.slice(0, firstKept);
      const last = expired.at(-1);
      if (signal?.aborted) return removed;
      if (last !== undefined) await engine.write(number, (writer) => writer.prune(last.sequence));
      removed += expired.length;
      if (firstKept >= 0) break;
    }
  }
  return removed;
}
