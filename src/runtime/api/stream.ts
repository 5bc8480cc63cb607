import { ServiceError } from "../schema/service-error.ts";

/** The response header that says where a resumable stream starts, so that a reader can resume before its first item. */
export const cursorHeader = "diecast-cursor";

/** The life of a streaming call, which ends early when the caller leaves or the server stops. */
export class Stream {
  readonly #controller = new AbortController();
  readonly #stopping: AbortSignal;
  readonly #onStop = (): void => this.end(new ServiceError("UNAVAILABLE", "The server is stopping."));

  constructor(stopping: AbortSignal) {
    this.#stopping = stopping;
    if (stopping.aborted) this.#onStop();
    stopping.addEventListener("abort", this.#onStop);
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  end(reason: ServiceError = new ServiceError("CANCELLED", "The caller left.")): void {
    this.#stopping.removeEventListener("abort", this.#onStop);
    this.#controller.abort(reason);
  }

  /** Settles as `work` does, or rejects as soon as the call is over. */
  unlessEnded<T>(work: Promise<T>): Promise<T> {
    const { signal } = this;
    return new Promise((resolve, reject) => {
      if (signal.aborted) reject(signal.reason);
      signal.addEventListener("abort", () => reject(signal.reason));
      work.then(resolve, reject);
    });
  }
}
