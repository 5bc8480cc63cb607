import type { Spec } from "../spec.ts";
import { protoFile } from "./proto-file.ts";

const recordInfo = `// What the service knows about a record. A write sets only \`status\`, and on create \`created\`.
message RecordInfo {
  enum Status {
    draft = 0;
    active = 1;
    archived = 2;
    invalid = 3;
  }

  // When the record was created. It never changes.
  google.protobuf.Timestamp created = 1;

  // Who created it. It never changes.
  string created_by = 2;

  // When it was last written.
  google.protobuf.Timestamp updated = 3;

  // Who last wrote it.
  string updated_by = 4;

  // A label for your own use. A new record is a draft, and a write without a status keeps it.
  optional Status status = 5;

  // Starts at 1 and rises with each write. Send back the version that you read, and the write is
  // refused with ABORTED if someone else wrote first. Zero skips the check.
  uint32 version = 6;
}`;

/** record.proto, which the models of a package share. */
export function recordProto(spec: Spec): string {
  return protoFile(spec, {
    name: "Record",
    imports: ["google/protobuf/timestamp.proto"],
    declarations: [recordInfo.split("\n")],
  });
}
