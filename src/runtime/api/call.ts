import { randomUUID } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import type { Message } from "@bufbuild/protobuf";
import type { Logger } from "pino";
import type { Json } from "../../input/parse-json.ts";
import type { Limits } from "../schema/limits.ts";
import { excerpt, ServiceError, type Status } from "../schema/service-error.ts";
import type { Caller } from "./access.ts";
import { type Capacity, smallMessageBytes } from "./capacity.ts";
import { Context } from "./context.ts";
import { Lifetime } from "./lifetime.ts";
import type { Operation } from "./operation.ts";
import type { Interceptor, Protocol } from "./service.ts";

/** What both transports need. */
export interface ApiOptions {
  readonly limits: Limits;
  readonly logger: Logger;
  readonly capacity: Capacity;
  readonly interceptors: readonly Interceptor[];
  /** Lets a call in, or throws. It is asked before a byte of the request is read. */
  admit(call: Call): Promise<void> | undefined;
  /** Hears of every call that has ended. */
  observe(call: Call, status: Status | "OK", milliseconds: number): void;
}

/** What is known of a call before its request is read. */
export interface Arrival {
  readonly protocol: Protocol;
  readonly headers: IncomingHttpHeaders;
  /** The address that it came from. */
  readonly peer: string | undefined;
}

/** One call, from its first byte to its one line in the log. */
export class Call {
  readonly arrival: Arrival;
  readonly lifetime = new Lifetime();
  readonly responseHeaders: Record<string, string> = {};
  operation: Operation;
  caller: Caller | undefined;
  readonly #options: ApiOptions;
  readonly #started = performance.now();
  /** Gone once the call has ended. */
  #cleanups: (() => void)[] | undefined = [];
  #requestId: string | undefined;

  constructor(arrival: Arrival, operation: Operation, options: ApiOptions) {
    this.arrival = arrival;
    this.operation = operation;
    this.#options = options;
    this.identify(arrival.headers["x-request-id"] as string | undefined);
  }

  get requestId(): string {
    this.#requestId ??= randomUUID();
    return this.#requestId;
  }

  get hasEnded(): boolean {
    return this.#cleanups === undefined;
  }

  /** Adopts the caller's id: an `x-request-id` header's value, or a request with a `request_id`. */
  identify(source: Message | string | undefined): void {
    const id = typeof source === "object" && "requestId" in source ? source.requestId : source;
    if (typeof id === "string" && id !== "") this.#requestId = id;
  }

  /** Throws if the call is over already, so that no work is begun for nobody. */
  context<Method>(method: Method, json?: Json): Context<Method> {
    this.lifetime.throwIfEnded();
    return new Context(this, method, json);
  }

  onEnd(cleanup: () => void): void {
    if (this.#cleanups === undefined) cleanup();
    else this.#cleanups.push(cleanup);
  }

  /** Waits for the room to read or to parse a large request, which the call then has until it ends. */
  async reserve(room: "requestBytes" | "requestValues", amount: number): Promise<void> {
    const budget = this.#options.capacity[room];
    await budget.takeSoon(amount);
    this.onEnd(() => budget.give(amount));
  }

  /** Takes room for a response, if it is large, and returns what gives it back once it is sent. */
  reserveResponse(bytes: number): (() => void) | undefined {
    if (bytes <= smallMessageBytes) return undefined;
    const { responseBytes } = this.#options.capacity;
    if (this.operation.isRead) responseBytes.take(bytes);
    else responseBytes.overdraw(bytes);
    return (): void => responseBytes.give(bytes);
  }

  succeed(): void {
    this.#end("OK", this.operation.isRead ? "debug" : "info");
  }

  /** Logs the failure and returns what the caller may know of it. */
  fail(error: unknown): ServiceError {
    if (error instanceof ServiceError) {
      // Cancelling is how an endless stream ends. The message is left out: it can quote the caller's data.
      this.#end(error.status, error.status === "CANCELLED" ? "debug" : "warn", error.cause);
      return error;
    }
    // Node's own functions wrap the reason of the signal that stopped them.
    if (error instanceof Error && error.name === "AbortError" && error.cause instanceof ServiceError) {
      return this.fail(error.cause);
    }
    this.#end("INTERNAL", "error", error);
    return new ServiceError(
      "INTERNAL",
      `Internal error. The server's log has it as ${excerpt(this.requestId)}.`,
    );
  }

  #end(status: Status | "OK", level: "debug" | "info" | "warn" | "error", err?: unknown): void {
    const cleanups = this.#cleanups;
    if (cleanups === undefined) return;
    this.#cleanups = undefined;
    for (const cleanup of cleanups) cleanup();
    if (this.operation.isStream) this.lifetime.end();
    else this.lifetime.release();

    const { logger, observe } = this.#options;
    const milliseconds = performance.now() - this.#started;
    observe(this, status, milliseconds);
    if (!logger.isLevelEnabled(level)) return;
    const entry = {
      request_id: excerpt(this.requestId),
      protocol: this.arrival.protocol,
      caller: this.caller?.name,
      status,
      duration_ms: Math.round(milliseconds * 10) / 10,
      err,
    };
    logger[level](entry, this.operation.name);
  }
}
