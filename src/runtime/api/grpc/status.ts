import { create, toBinary } from "@bufbuild/protobuf";
import { anyPack } from "@bufbuild/protobuf/wkt";
import { Metadata, type StatusObject } from "@grpc/grpc-js";
import { BadRequestSchema } from "../../gen/google/rpc/error_details_pb.ts";
import { StatusSchema } from "../../gen/google/rpc/status_pb.ts";
import { type ServiceError, statuses, type Violation } from "../../schema/service-error.ts";

// Clients drop a response whose trailers pass 8 KiB, and the error with it. The message travels
// twice, once percent-encoded, and the details in base64; these two keep the sum below that.
const maxMessageBytes = 700;
const maxViolationBytes = 3200;

/** An error as gRPC's trailers, with the bad fields in `grpc-status-details-bin`. */
export function toGrpcStatus(error: ServiceError): StatusObject {
  const { code } = statuses[error.status];
  const fieldViolations = thoseThatFit(error.violations);
  let message = shorten(error.message);
  if (fieldViolations.length < error.violations.length) {
    message += ` The details list ${fieldViolations.length} of ${error.violations.length} bad fields.`;
  }

  const metadata = new Metadata();
  if (fieldViolations.length > 0) {
    const details = [anyPack(BadRequestSchema, create(BadRequestSchema, { fieldViolations }))];
    const status = create(StatusSchema, { code, message, details });
    metadata.set("grpc-status-details-bin", Buffer.from(toBinary(StatusSchema, status)));
  }
  return { code, details: message, metadata };
}

function thoseThatFit(violations: readonly Violation[]): Violation[] {
  const fitting: Violation[] = [];
  let bytes = 0;
  for (const violation of violations) {
    const description = shorten(violation.description);
    bytes += Buffer.byteLength(violation.field + description) + 8;
    if (bytes > maxViolationBytes) break;
    fitting.push({ field: violation.field, description });
  }
  return fitting;
}

function shorten(text: string): string {
  const bytes = Buffer.from(text);
  return bytes.length <= maxMessageBytes
    ? bytes.toString()
    : `${bytes.toString("utf8", 0, maxMessageBytes)}…`;
}
