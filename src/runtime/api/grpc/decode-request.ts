import { type DescMessage, fromBinary, type Message } from "@bufbuild/protobuf";
import { BinaryReader } from "@bufbuild/protobuf/wire";
import { type Limits, messageDepth } from "../../schema/limits.ts";
import { ServiceError } from "../../schema/service-error.ts";
import { checkBatch, isBatch } from "../batch-limit.ts";

/** Decodes a request within the limits. Fields that this server does not know are dropped. */
export function decodeRequest(desc: DescMessage, bytes: Uint8Array, limits: Limits): Message {
  try {
    // An item takes two bytes at the least, so a short request cannot hold too many.
    if (bytes.length > 2 * limits.maxBatch) countBatches(desc, bytes, limits);
    return fromBinary(desc, bytes, {
      readUnknownFields: false,
      recursionLimit: messageDepth(limits.maxDepth),
    });
  } catch (error) {
    if (error instanceof ServiceError) throw error;
    const { message } = error as Error;
    throw new ServiceError(
      "INVALID_ARGUMENT",
      message.includes("recursion depth")
        ? `The request's nesting is deeper than the limit of ${limits.maxDepth} levels (max-depth).`
        : `The request is not a valid ${desc.typeName}: ${message}`,
    );
  }
}

function countBatches({ fields }: DescMessage, bytes: Uint8Array, limits: Limits): void {
  const batches = new Map(fields.filter(isBatch).map((field) => [field.number, { field, count: 0 }]));
  const reader = new BinaryReader(bytes);
  while (reader.pos < reader.len) {
    const [number, wireType] = reader.tag();
    reader.skip(wireType, number);
    const batch = batches.get(number);
    if (batch !== undefined) checkBatch(batch.field, ++batch.count, limits);
  }
}
