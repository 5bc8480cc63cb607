import type { DescField } from "@bufbuild/protobuf";
import type { Limits } from "../schema/limits.ts";
import { fieldError } from "../schema/service-error.ts";

/** A batch is a list of messages directly in a request. Both transports count it before they decode it. */
export function isBatch(field: DescField): boolean {
  return field.fieldKind === "list" && field.listKind === "message";
}

export function checkBatch(field: DescField, count: number, { maxBatch }: Limits): void {
  if (count <= maxBatch) return;
  throw fieldError(
    field.name,
    `Has more records than the limit of ${maxBatch} (max-batch). Send several requests.`,
  );
}
