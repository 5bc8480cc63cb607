import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { Cell } from "./database.ts";
import type { Select } from "./select.ts";

/** More than one, so that a slow query need not wait for a very slow one. Each costs about 12 MB. */
const maxThreads = 3;
/** A thread cannot load TypeScript, so this names the built file from the source too. */
const script = new URL("../../../../dist/runtime/stores/sqlite/scan-thread.js", import.meta.url);

/** Threads for the queries that would stall the server. They start when they are first needed. */
export class Scanners {
  readonly #file: string;
  readonly #idle: Worker[] = [];
  readonly #waiting: (() => void)[] = [];
  readonly #running = new Set<Promise<unknown>>();

  constructor(file: string) {
    this.#file = file;
  }

  async select(select: Select): Promise<Cell[][]> {
    while (this.#running.size >= maxThreads)
      await new Promise<void>((resolve) => this.#waiting.push(resolve));
    const rows = this.#ask(select);
    this.#running.add(rows);
    try {
      return await rows;
    } finally {
      this.#running.delete(rows);
      this.#waiting.shift()?.();
    }
  }

  /** A thread that fails has ended, and is not used again. */
  async #ask(select: Select): Promise<Cell[][]> {
    const thread =
      this.#idle.pop() ??
      new Worker(script, {
        workerData: this.#file,
        execArgv: [],
        resourceLimits: { maxYoungGenerationSizeMb: 2 },
      });
    thread.postMessage(select);
    const [rows] = await once(thread, "message");
    this.#idle.push(thread);
    return rows;
  }

  async close(): Promise<void> {
    while (this.#running.size > 0) await Promise.allSettled(this.#running);
    const ended = this.#idle.splice(0).map((thread) => {
      thread.postMessage("close");
      return once(thread, "exit");
    });
    await Promise.all(ended);
  }
}
