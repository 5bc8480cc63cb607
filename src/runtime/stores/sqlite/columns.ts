import type { Timestamp } from "@bufbuild/protobuf/wkt";
import { decimalKey } from "../../schema/decimal.ts";
import type { Kind } from "../../schema/field-types.ts";
import { chainOf, type Field } from "../../schema/model.ts";
import { formatTimestamp, parseTimestamp } from "../../schema/time.ts";
import type { Cell } from "./database.ts";
import { fromJsonCell, toJsonCell } from "./json-cells.ts";

/** How values sit in a column. Cells sort as their values do, unless there is a `sortKey`. */
export interface ColumnType<T = unknown> {
  readonly sql: "TEXT" | "INTEGER" | "REAL" | "BLOB";
  write(value: T, field: Field): Cell;
  read(cell: Cell, field: Field): T;
  /** The expression to read the column by, if not the column itself. */
  select?(column: string): string;
  /** What a second column holds, which filters, orders and indexes use in this one's place. */
  sortKey?(value: T): string;
}

function asItIs<T extends Cell>(sql: ColumnType["sql"]): ColumnType<T> {
  return { sql, write: (value) => value, read: (cell) => cell as T };
}

const json: ColumnType = {
  sql: "TEXT",
  write: toJsonCell,
  read: (cell, field) => fromJsonCell(String(cell), field),
};

const columnTypes: Record<Kind, ColumnType> = {
  text: asItIs("TEXT"),
  date: asItIs("TEXT"),
  bytes: asItIs("BLOB"),
  int32: asItIs("INTEGER"),
  enum: asItIs("INTEGER"),
  decimal: { ...asItIs<string>("TEXT"), sortKey: decimalKey },
  boolean: { sql: "INTEGER", write: Number, read: Boolean },
  // Read as text, because the driver would hand over a double.
  int64: {
    ...asItIs("INTEGER"),
    select: (column) => `CAST(${column} AS TEXT)`,
    read: (cell) => BigInt(String(cell)),
  },
  // SQLite's integers end at 2^63.
  uint64: {
    sql: "TEXT",
    write: (value) => String(value).padStart(20, "0"),
    read: (cell) => BigInt(String(cell)),
  },
  // SQLite would store NaN as NULL; as text it sorts after every number. The driver for Node 20 binds a
  // number just above zero as the integer 0; as text the column turns it back into that number.
  real: {
    sql: "REAL",
    write: (value: number) => (Number.isNaN(value) || (value > 0 && value < 1e-15) ? String(value) : value),
    read: Number,
  },
  timestamp: {
    sql: "TEXT",
    write: (value: Timestamp) => formatTimestamp(value),
    read: (cell) => parseTimestamp(String(cell)),
  },
  json,
  // The column only says that the object is present. Its fields have columns of their own.
  object: { sql: "INTEGER", write: () => 1, read: () => undefined },
};

export function columnType(field: Field): ColumnType {
  return field.isList ? json : columnTypes[field.type.kind];
}

/** Columns are named by field number, `f3` or `f3_1`, so a rename moves no data. */
export function columnName(field: Field): string {
  return `f${chainOf(field)
    .map(({ desc }) => desc.number)
    .join("_")}`;
}

/** The column that filters, orders and indexes use. */
export function sortColumn(field: Field): string {
  return columnType(field).sortKey ? `${columnName(field)}_key` : columnName(field);
}

/** What `value` is in the sort column. */
export function sortCell(field: Field, value: unknown): Cell {
  const type = columnType(field);
  return type.sortKey?.(value) ?? type.write(value, field);
}

export function columnDefinitions(field: Field): string[] {
  const type = columnType(field);
  return [`${columnName(field)} ${type.sql}`, ...(type.sortKey ? [`${sortColumn(field)} TEXT`] : [])];
}
