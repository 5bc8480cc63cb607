import { setImmediate as nextTurn } from "node:timers/promises";
import type { Binding } from "../binding.ts";
import { type Engine, isUnavailable } from "../engine.ts";
import type { Decide, Write } from "../store.ts";
import { findDuplicate } from "./find-duplicate.ts";
import { CollisionError, type Request, transact } from "./transact.ts";

interface Job extends Request {
  resolve(writes: readonly Write[]): void;
  reject(error: unknown): void;
}

/** The most requests in one transaction, and the most records that they may read before it takes no more. */
const maxJobs = 256;
const maxIds = 1000;
const maxAttempts = 3;

/**
 * Commits a model's writes in groups: those that arrive during one commit share the next. Each request is
 * still atomic, sees those before it, and is answered only when its group is on disk.
 */
export class WriteQueue {
  readonly #engine: Engine;
  readonly #binding: Binding;
  readonly #waiting: Job[] = [];
  #isRunning = false;

  constructor(engine: Engine, binding: Binding) {
    this.#engine = engine;
    this.#binding = binding;
  }

  write(ids: readonly string[], decide: Decide): Promise<readonly Write[]> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ ids, decide, resolve, reject });
      if (!this.#isRunning) void this.#run();
    });
  }

  async #run(): Promise<void> {
    this.#isRunning = true;
    while (this.#waiting.length > 0) {
      // Lets the requests that have already arrived join the group.
      await nextTurn();
      await this.#commit(this.#takeGroup(), 1);
    }
    this.#isRunning = false;
  }

  #takeGroup(): Job[] {
    let [count, ids] = [0, 0];
    for (const job of this.#waiting) {
      ids += job.ids.length;
      if (++count >= maxJobs || ids >= maxIds) break;
    }
    return this.#waiting.splice(0, count);
  }

  async #commit(group: Job[], attempt: number): Promise<void> {
    try {
      const outcomes = await transact(this.#engine, this.#binding, group);
      for (const [index, outcome] of outcomes.entries()) {
        if (outcome.status === "fulfilled") group[index]?.resolve(outcome.value);
        else group[index]?.reject(outcome.reason);
      }
      this.#waiting.unshift(...group.slice(outcomes.length));
    } catch (error) {
      await this.#recover(group, error, attempt);
    }
  }

  async #recover(group: Job[], error: unknown, attempt: number): Promise<void> {
    if (isUnavailable(error)) {
      // Those behind would each wait out the same timeout in turn.
      for (const job of [...group, ...this.#waiting.splice(0)]) job.reject(error);
    } else if (group.length > 1) {
      // One request's fault must not fail the others.
      const half = group.length >> 1;
      await this.#commit(group.slice(0, half), 1);
      await this.#commit(group.slice(half), 1);
    } else if (error instanceof CollisionError) {
      const duplicate = await findDuplicate(this.#engine, this.#binding, error).catch((it: unknown) => it);
      // None is found if another replica has since freed the value.
      if (duplicate === undefined && attempt < maxAttempts) await this.#commit(group, attempt + 1);
      else group[0]?.reject(duplicate ?? error);
    } else {
      group[0]?.reject(error);
    }
  }
}
