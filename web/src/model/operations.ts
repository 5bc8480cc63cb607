import type { SpecDocument } from "../../../src/studio/wire.ts";

export const operations = ["create", "retrieve", "update", "delete"] as const;
export type Operation = (typeof operations)[number];

/** If any operation is true, only the true ones are on. Otherwise all are but the false ones. */
export function isOn(spec: SpecDocument, operation: Operation): boolean {
  return spec[operation] ?? !operations.some((other) => spec[other] === true);
}
