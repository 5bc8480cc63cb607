import { readEvents, type ServerEvent } from "./events.js";
import { errorFromBody, ServiceError } from "./service-error.js";
import type { Transport } from "./transport.js";

/** Failures that time may mend. OUT_OF_RANGE is not one: the changes that were missed are gone. */
const passing = ["UNAVAILABLE", "DEADLINE_EXCEEDED", "RESOURCE_EXHAUSTED", "ABORTED", "INTERNAL", "UNKNOWN"];
const firstDelayMs = 100;
const maxDelayMs = 5000;

type Events = AsyncGenerator<ServerEvent, void>;

/** Changes in commit order, each once. It reconnects by itself, and leaving its loop closes it. */
export class ChangeStream<Change extends { cursor: string }> implements AsyncIterable<Change> {
  readonly #closed = new AbortController();
  readonly #signal: AbortSignal;
  readonly #transport: Transport;
  readonly #parse: (json: string) => Change;
  #events: Events | undefined;
  #cursor: string;

  private constructor(transport: Transport, parse: (json: string) => Change, start: WatchOptions) {
    this.#transport = transport;
    this.#parse = parse;
    this.#cursor = start.cursor ?? "";
    this.#signal = AbortSignal.any([this.#closed.signal, ...(start.signal ? [start.signal] : [])]);
  }

  /** The first connection is not tried again, so that a wrong address or token shows at once. */
  static async open<Change extends { cursor: string }>(
    transport: Transport,
    parse: (json: string) => Change,
    start: WatchOptions,
  ): Promise<ChangeStream<Change>> {
    const stream = new ChangeStream(transport, parse, start);
    stream.#events = await stream.#connect();
    return stream;
  }

  /** Where the stream stands. Keep it to go on from there in a later run. */
  get cursor(): string {
    return this.#cursor;
  }

  /** Ends the loop over the stream, without an error. So does aborting its signal. */
  close(): void {
    this.#closed.abort();
  }

  async *[Symbol.asyncIterator](): AsyncIterator<Change> {
    let delayMs = firstDelayMs;
    try {
      while (!this.#signal.aborted) {
        try {
          this.#events ??= await this.#connect();
          for await (const { event, data } of this.#events) {
            if (this.#signal.aborted) return;
            if (data === undefined) continue;
            if (event === "error") throw errorFromBody(data, 500);
            const change = this.#parse(data);
            this.#cursor = change.cursor;
            delayMs = firstDelayMs;
            yield change;
          }
        } catch (error) {
          if (this.#signal.aborted) return;
          if (!(error instanceof ServiceError)) throw error;
          // A token that expires under an open stream may have a successor.
          const hasExpired = error.code === "UNAUTHENTICATED" && this.#events !== undefined;
          if (!passing.includes(error.code) && !hasExpired) throw error;
        }
        this.#events = undefined;
        await sleep(delayMs * (0.5 + Math.random() / 2), this.#signal);
        delayMs = Math.min(delayMs * 2, maxDelayMs);
      }
    } finally {
      this.close();
    }
  }

  #connect(): Promise<Events> {
    const request = { method: "GET", path: ":watch", query: { cursor: this.#cursor }, signal: this.#signal };
    return this.#transport.send(request, async (response) => {
      const events = readEvents(response, this.#signal);
      // The first event holds only the starting cursor. A header has it too, but a browser may hide that.
      const { value } = await events.next();
      if (value?.id === undefined) {
        await events.return();
        throw new ServiceError("UNAVAILABLE", "The stream did not say where it starts.");
      }
      this.#cursor = value.id;
      return events;
    });
  }
}

export interface WatchOptions {
  /** Starts after the change with this cursor; "0" is before the first. Left out, it starts now. */
  cursor?: string | undefined;
  signal?: AbortSignal | undefined;
}

function sleep(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const wake = () => {
      clearTimeout(timer);
      signal.removeEventListener("abort", wake);
      resolve();
    };
    const timer = setTimeout(wake, signal.aborted ? 0 : ms);
    signal.addEventListener("abort", wake);
  });
}
