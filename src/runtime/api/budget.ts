import { ServiceError } from "../schema/service-error.ts";

const longestWaitMs = 5000;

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
