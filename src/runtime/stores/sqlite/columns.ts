import type { Timestamp } from "@bufbuild/protobuf/wkt";
import { decimalKey } from "../../schema/decimal.ts";
import type { Kind } from "../../schema/field-types.ts";
import { type Field, flatFields, isId, type Model } from "../../schema/model.ts";
import { formatTimestamp } from "../../schema/time.ts";
import { fieldKey } from "../field-key.ts";
import { toJsonCell } from "../sql/json-cells.ts";
import type { Cell } from "./database.ts";

/** How values sit in a column. Cells sort as their values do. */
interface ColumnType<T = unknown> {
  readonly sql: "TEXT" | "INTEGER" | "REAL" | "BLOB";
  write(value: T, field: Field): Cell;
}

export interface Column extends ColumnType {
  readonly name: string;
  readonly field: Field;
}

function asItIs(sql: ColumnType["sql"]): ColumnType<Cell> {
  return { sql, write: (value) => value };
}

const json: ColumnType = { sql: "TEXT", write: toJsonCell };

const columnTypes: Record<Kind, ColumnType> = {
  text: asItIs("TEXT"),
  date: asItIs("TEXT"),
  bytes: asItIs("BLOB"),
  int32: asItIs("INTEGER"),
  int64: asItIs("INTEGER"),
  enum: asItIs("INTEGER"),
  decimal: { sql: "TEXT", write: decimalKey },
  boolean: { sql: "INTEGER", write: Number },
  // SQLite's integers end at 2^63.
  uint64: { sql: "TEXT", write: (value) => String(value).padStart(20, "0") },
  // SQLite would store NaN as NULL; as text it sorts after every number. The driver for Node 20 binds a
  // number just above zero as the integer 0; as text the column turns it back into that number.
  real: {
    sql: "REAL",
    write: (value: number) => (Number.isNaN(value) || (value > 0 && value < 1e-15) ? String(value) : value),
  },
  timestamp: { sql: "TEXT", write: (value: Timestamp) => formatTimestamp(value) },
  json,
  // The column only says that the object is present. Its fields have columns of their own.
  object: { sql: "INTEGER", write: () => 1 },
};

function isDecimal({ type, isList }: Field): boolean {
  return type.kind === "decimal" && !isList;
}

/** The column that filters, orders and indexes use. */
export function sortColumn(field: Field): Column {
  const name = isDecimal(field) ? `${fieldKey(field)}_key` : fieldKey(field);
  return { name, field, ...(field.isList ? json : columnTypes[field.type.kind]) };
}

/** The columns of a model's fields, but for the id. A decimal's sort key is no reading matter, so it has two. */
export function columnsOf(model: Model): Column[] {
  return flatFields(model.fields)
    .filter((field) => !isId(field))
    .flatMap((field) => [
      ...(isDecimal(field) ? [{ name: fieldKey(field), field, ...asItIs("TEXT") }] : []),
      sortColumn(field),
    ]);
}
