import { type Field, flatFields, type Model, uniqueSets } from "../../schema/model.ts";
import { columnDefinitions, sortColumn } from "./columns.ts";

/** One row for each model that was ever served from this file. `shape` is its FieldShape list. */
export const modelsTableSql = `CREATE TABLE IF NOT EXISTS _models (
  number INTEGER PRIMARY KEY,
  name TEXT NOT NULL UNIQUE,
  plural TEXT NOT NULL,
  shape TEXT NOT NULL
)`;

export interface Tables {
  readonly records: string;
  readonly changes: string;
}

/** A plural starts with a letter, so no view can take one of these names. */
export function tablesOf(modelNumber: number): Tables {
  return { records: `_records_${modelNumber}`, changes: `_changes_${modelNumber}` };
}

export function createTablesSql(model: Model, { records, changes }: Tables): string[] {
  const columns = ["size INTEGER NOT NULL", ...flatFields(model.fields).flatMap(columnDefinitions)];
  return [
    `CREATE TABLE ${records} (\n  ${columns.join(",\n  ")}\n)`,
    // AUTOINCREMENT never hands out a number twice, so a cursor stays true when old changes are removed.
    `CREATE TABLE ${changes} (
  sequence INTEGER PRIMARY KEY AUTOINCREMENT,
  id TEXT NOT NULL,
  action TEXT NOT NULL,
  username TEXT NOT NULL,
  time TEXT NOT NULL,
  record BLOB NOT NULL
)`,
    `CREATE INDEX ${changes}_id ON ${changes} (id)`,
  ];
}

export function addColumnsSql(added: readonly Field[], { records }: Tables): string[] {
  const isInsideList = ({ parent }: Field): boolean =>
    parent !== undefined && (parent.isList || isInsideList(parent));
  return flatFields(added.filter((field) => !isInsideList(field)))
    .flatMap(columnDefinitions)
    .map((definition) => `ALTER TABLE ${records} ADD COLUMN ${definition}`);
}

/** Makes the indexes that are missing. A plain index ends in the id, as every order does. */
export function createIndexesSql(model: Model, { records }: Tables): string[] {
  const index = (kind: string, fields: readonly Field[]): string => {
    const columns = fields.map(sortColumn);
    const name = `${records}_${kind === "INDEX" ? "index" : "unique"}_${columns.join("__")}`;
    return `CREATE ${kind} IF NOT EXISTS ${name} ON ${records} (${columns.join(", ")})`;
  };
  return [
    ...[[model.id], ...uniqueSets(model)].map((fields) => index("UNIQUE INDEX", fields)),
    ...flatFields(model.fields)
      .filter(({ rules }) => rules.index)
      .map((field) => index("INDEX", [field, model.id])),
  ];
}
