import { createHash } from "node:crypto";
import { chainOf, type Field, isId } from "../schema/model.ts";

/** Columns and keys are named by field number, `f3` or `f3_1`, so a rename moves no data. */
export function fieldKey(field: Field): string {
  if (isId(field)) return "id";
  const numbers = chainOf(field).map(({ desc }) => desc.number);
  // Leaves room for a suffix.
  return shorten(`f${numbers.join("_")}`, 48);
}

/** PostgreSQL cuts a name at 63 bytes. A longer one ends in its hash here, so that two cannot become one. */
export function shorten(name: string, length = 63): string {
  if (name.length <= length) return name;
  return `${name.slice(0, length - 13)}_${createHash("sha256").update(name).digest("hex").slice(0, 12)}`;
}
