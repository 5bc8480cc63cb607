import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import type { Store } from "../stores/store.ts";

const maxIntervalMs = 60_000;

/** Removes history as it gets older than `retentionMs`, until the function that it returns is called. */
export function keepHistory(store: Store, retentionMs: number, logger: Logger): () => Promise<void> {
  const stop = new AbortController();
  const { signal } = stop;
  async function sweep(): Promise<void> {
    while (retentionMs > 0 && !signal.aborted) {
      try {
        const changes = await store.pruneHistory(new Date(Date.now() - retentionMs), signal);
        if (changes > 0) logger.debug({ changes }, "removed old history");
      } catch (err) {
        logger.warn({ err }, "could not remove old history");
      }
      await sleep(Math.min(retentionMs / 2, maxIntervalMs), undefined, { signal, ref: false }).catch(
        () => {},
      );
    }
  }
  const sweeping = sweep();
  return () => {
    stop.abort();
    return sweeping;
  };
}
