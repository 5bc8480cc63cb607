import { ServiceError } from "../schema/service-error.ts";

/** A message up to this size takes no room: the limit on calls bounds those, and they never wait. */
export const smallMessageBytes = 64 * 1024;

/** The same for the values that a request is parsed into. */
export const fewValues = 1000;

/** A peer that stalls for this long in a large message is cut off, or it could keep its room forever. */
export const stalledMs = 30_000;

const longestWaitMs = 5000;

export interface CapacityLimits {
  readonly maxCalls: number;
  readonly maxStreams: number;
  readonly maxBufferedBytes: number;
  readonly maxValues: number;
}

/** What bounds a server's memory, however many call at once. */
export interface Capacity {
  readonly calls: Budget;
  readonly streams: Budget;
  readonly requestBytes: Budget;
  /** A short request can be many values, so bytes alone would not bound what requests become. */
  readonly requestValues: Budget;
  /** Apart from the requests, so that uploads cannot keep anyone from reading. */
  readonly responseBytes: Budget;
}

export function createCapacity(limits: CapacityLimits): Capacity {
  const { maxCalls, maxStreams, maxBufferedBytes, maxValues } = limits;
  return {
    calls: new Budget(maxCalls, `${maxCalls} calls are under way (max-calls)`),
    streams: new Budget(maxStreams, `${maxStreams} streams are open (max-streams)`),
    requestBytes: new Budget(maxBufferedBytes, "too many large requests are under way (max-buffered-bytes)"),
    requestValues: new Budget(maxValues, "too many large requests are under way (max-values)"),
    // A request is parsed into objects many times its size, where a response only waits to be read.
    responseBytes: new Budget(
      2 * maxBufferedBytes,
      "too many large responses are unread (max-buffered-bytes)",
    ),
  };
}

/** An amount that calls take from and give back. One call alone may take more than all of it. */
export class Budget {
  readonly #limit: number;
  readonly #shortage: string;
  readonly #waiting = new Set<() => boolean>();
  #used = 0;

  constructor(limit: number, shortage: string) {
    this.#limit = limit;
    this.#shortage = shortage;
  }

  get used(): number {
    return this.#used;
  }

  /** Throws UNAVAILABLE if there is no room now. */
  take(amount: number): void {
    if (!this.#fits(amount)) throw this.#overloaded();
    this.#used += amount;
  }

  /** For what cannot be refused any more, such as the answer to a write that was made. */
  overdraw(amount: number): void {
    this.#used += amount;
  }

  /** Waits its turn for a few seconds before it gives up. */
  async takeSoon(amount: number): Promise<void> {
    if (this.#waiting.size === 0 && this.#fits(amount)) return this.take(amount);
    return new Promise((resolve, reject) => {
      const attempt = (): boolean => {
        if (!this.#fits(amount)) return false;
        this.take(amount);
        clearTimeout(timer);
        resolve();
        return true;
      };
      const timer = setTimeout(() => {
        this.#waiting.delete(attempt);
        reject(this.#overloaded());
        this.give(0);
      }, longestWaitMs).unref();
      this.#waiting.add(attempt);
    });
  }

  give(amount: number): void {
    this.#used -= amount;
    for (const attempt of this.#waiting) {
      if (!attempt()) break;
      this.#waiting.delete(attempt);
    }
  }

  #fits(amount: number): boolean {
    return this.#used === 0 || this.#used + amount <= this.#limit;
  }

  #overloaded(): ServiceError {
    return new ServiceError("UNAVAILABLE", `The server is overloaded: ${this.#shortage}. Try again shortly.`);
  }
}
