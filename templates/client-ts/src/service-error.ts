export interface FieldViolation {
  /** Such as `payload[0].name`. */
  field: string;
  description: string;
}

/** A call that the service refused, or that did not reach it. */
export class ServiceError extends Error {
  override readonly name = "ServiceError";
  /** The gRPC status, such as `NOT_FOUND`. A network failure is `UNAVAILABLE`. */
  readonly code: string;
  /** Each field that was wrong, and why. */
  readonly violations: FieldViolation[];

  constructor(code: string, message: string, details: { violations?: FieldViolation[]; cause?: unknown } = {}) {
    super(message, "cause" in details ? { cause: details.cause } : {});
    this.code = code;
    this.violations = details.violations ?? [];
  }
}

/** What a proxy means by an answer of its own. */
const codesByStatus: Record<number, string> = {
  401: "UNAUTHENTICATED",
  403: "PERMISSION_DENIED",
  404: "UNIMPLEMENTED",
  429: "RESOURCE_EXHAUSTED",
  502: "UNAVAILABLE",
  503: "UNAVAILABLE",
  504: "UNAVAILABLE",
};

export function errorFromBody(body: string, status: number): ServiceError {
  try {
    const { error, message, details = [] } = JSON.parse(body);
    const violations = details.flatMap((it: { field_violations?: FieldViolation[] }) => it.field_violations ?? []);
    if (/^[A-Z_]+$/.test(error ?? "")) return new ServiceError(error, message, { violations });
  } catch {
    // The answer is not the service's own.
  }
  return new ServiceError(codesByStatus[status] ?? "UNKNOWN", `The server answered with HTTP status ${status}.`);
}
