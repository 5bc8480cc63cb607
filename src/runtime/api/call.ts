import { randomUUID } from "node:crypto";
import { type DescMethod, getOption, type Message } from "@bufbuild/protobuf";
import { MethodOptions_IdempotencyLevel as Idempotency } from "@bufbuild/protobuf/wkt";
import type { Logger } from "pino";
import { http } from "../gen/google/api/annotations_pb.ts";
import type { Limits } from "../schema/limits.ts";
import { excerpt, ServiceError } from "../schema/service-error.ts";

/** What both transports need. */
export interface ApiOptions {
  readonly limits: Limits;
  readonly logger: Logger;
  /** Aborted when the server begins to stop, which ends the streams that would never end by themselves. */
  readonly stopping: AbortSignal;
}

/** A method as the log knows it. */
export interface Operation {
  readonly name: string;
  /** A read that succeeds is logged at debug level only. */
  readonly isRead: boolean;
}

export function operationOf(method: DescMethod): Operation {
  const isRead =
    method.idempotency === Idempotency.NO_SIDE_EFFECTS ||
    getOption(method, http).pattern.case === "get" ||
    method.parent.typeName.startsWith("grpc.");
  return { name: `${method.parent.typeName}/${method.name}`, isRead };
}

/** One call, from its first byte to its one line in the log. */
export class Call {
  operation: Operation;
  readonly #protocol: "grpc" | "rest";
  readonly #logger: Logger;
  readonly #started = performance.now();
  #requestId: string | undefined;

  constructor(protocol: "grpc" | "rest", operation: Operation, logger: Logger) {
    this.operation = operation;
    this.#protocol = protocol;
    this.#logger = logger;
  }

  get requestId(): string {
    this.#requestId ??= randomUUID();
    return this.#requestId;
  }

  /** Adopts the caller's id: an `x-request-id` header's value, or a request with a `request_id`. */
  identify(source: Message | string | undefined): void {
    const id = typeof source === "object" && "requestId" in source ? source.requestId : source;
    if (typeof id === "string" && id !== "") this.#requestId = id;
  }

  succeed(): void {
    const level = this.operation.isRead ? "debug" : "info";
    if (this.#logger.isLevelEnabled(level)) this.#logger[level](this.#entry("OK"), this.operation.name);
  }

  /** Logs the failure and returns what the caller may know of it. */
  fail(error: unknown): ServiceError {
    if (error instanceof ServiceError) {
      // That is how a stream without an end of its own ends.
      if (error.status === "CANCELLED") {
        this.#logger.debug(this.#entry(error.status), this.operation.name);
        return error;
      }
      // The message is left out: it can quote the caller's data.
      this.#logger.warn({ ...this.#entry(error.status), err: error.cause }, this.operation.name);
      return error;
    }
    this.#logger.error({ ...this.#entry("INTERNAL"), err: error }, this.operation.name);
    return new ServiceError(
      "INTERNAL",
      `Internal error. The server's log has it as ${excerpt(this.requestId)}.`,
    );
  }

  #entry(status: string): object {
    const duration = Math.round((performance.now() - this.#started) * 10) / 10;
    return { request_id: excerpt(this.requestId), protocol: this.#protocol, status, duration_ms: duration };
  }
}
