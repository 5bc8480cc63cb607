import type { Timestamp } from "@bufbuild/protobuf/wkt";
import type { Kind } from "../../schema/field-types.ts";
import { type Field, flatFields, isId, type Model } from "../../schema/model.ts";
import { formatTimestamp } from "../../schema/time.ts";
import { toJsonCell } from "../sql/json-cells.ts";

const sqlTypes: Record<Kind, string> = {
  text: "text",
  bytes: "bytea",
  boolean: "boolean",
  int32: "bigint",
  int64: "bigint",
  uint64: "numeric",
  // PostgreSQL's NaN is already the greatest number, and equal to itself.
  real: "float8",
  decimal: "numeric",
  date: "date",
  // A timestamptz would lose the nanoseconds.
  timestamp: "text",
  enum: "integer",
  json: "jsonb",
  // The column only says that the object is present. Its fields have columns of their own.
  object: "boolean",
};

export function sqlType({ isList, type }: Field): string {
  return isList ? "jsonb" : sqlTypes[type.kind];
}

/** In UTF-8, the order of bytes is that of code points, whatever the database's own collation. */
export const textColumn = 'text COLLATE "C"';

export function columnType(field: Field): string {
  return sqlType(field) === "text" ? textColumn : sqlType(field);
}

/** A value as the driver takes it for its column. */
export function cellOf(value: unknown, field: Field): unknown {
  if (value === undefined) return null;
  if (field.isList || field.type.kind === "json") return toJsonCell(value, field);
  if (field.type.kind === "timestamp") return formatTimestamp(value as Timestamp);
  return field.type.kind === "object" ? true : value;
}

/** The fields that have a column besides the id's. */
export function columnFields(model: Model): Field[] {
  return flatFields(model.fields).filter((field) => !isId(field));
}
