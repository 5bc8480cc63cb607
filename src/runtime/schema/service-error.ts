/** gRPC's status codes, each with the HTTP status that grpc-gateway gives it. */
export const statuses = {
  CANCELLED: { code: 1, http: 499 },
  UNKNOWN: { code: 2, http: 500 },
  INVALID_ARGUMENT: { code: 3, http: 400 },
  DEADLINE_EXCEEDED: { code: 4, http: 504 },
  NOT_FOUND: { code: 5, http: 404 },
  ALREADY_EXISTS: { code: 6, http: 409 },
  PERMISSION_DENIED: { code: 7, http: 403 },
  RESOURCE_EXHAUSTED: { code: 8, http: 429 },
  FAILED_PRECONDITION: { code: 9, http: 400 },
  ABORTED: { code: 10, http: 409 },
  OUT_OF_RANGE: { code: 11, http: 400 },
  UNIMPLEMENTED: { code: 12, http: 501 },
  INTERNAL: { code: 13, http: 500 },
  UNAVAILABLE: { code: 14, http: 503 },
  DATA_LOSS: { code: 15, http: 500 },
  UNAUTHENTICATED: { code: 16, http: 401 },
} as const;

export type Status = keyof typeof statuses;

/** One bad field of a request. */
export interface Violation {
  /** The path from the request, such as `payload[2].source.vendor`. */
  readonly field: string;
  readonly description: string;
}

/** An error meant for the caller. Any other error reaches a caller only as INTERNAL. */
export class ServiceError extends Error {
  override readonly name: string = "ServiceError";
  readonly status: Status;
  readonly violations: readonly Violation[];

  constructor(
    status: Status,
    message: string,
    options: ErrorOptions & { violations?: readonly Violation[] } = {},
  ) {
    super(message, options);
    this.status = status;
    this.violations = options.violations ?? [];
  }
}

/** An error about a single field. */
export function fieldError(
  field: string,
  description: string,
  status: Status = "INVALID_ARGUMENT",
): ServiceError {
  return new ServiceError(status, `${field}: ${description}`, { violations: [{ field, description }] });
}

/** A request can hold millions of bad values. Checking stops at this many. */
const maxViolations = 10_000;
const violationsInMessage = 5;

/** Collects all that is wrong with a request, so that the caller hears it at once. */
export class Violations {
  readonly #found = new Map<string, string>();

  get isEmpty(): boolean {
    return this.#found.size === 0;
  }

  /** Keeps the first complaint about a field: a value that could not be read is not also "required". */
  add(field: string, description: string): void {
    if (!this.#found.has(field)) this.#found.set(field, description);
    if (this.#found.size >= maxViolations) this.throwIfAny();
  }

  /** The error's message is `summary`, or else the first few complaints. */
  throwIfAny(summary?: string): void {
    if (this.isEmpty) return;
    const violations = Array.from(this.#found, ([field, description]) => ({ field, description }));
    const sentences = violations.slice(0, violationsInMessage).map((it) => `${it.field}: ${it.description}`);
    if (violations.length > sentences.length)
      sentences.push(`(And ${violations.length - sentences.length} more.)`);
    throw new ServiceError("INVALID_ARGUMENT", summary ?? sentences.join(" "), { violations });
  }
}

/** A caller's text, made short and safe to show in a message. */
export function excerpt(text: string): string {
  return (text.length > 80 ? `${text.slice(0, 80)}…` : text).toWellFormed();
}

export function quote(text: string): string {
  return JSON.stringify(excerpt(text));
}
