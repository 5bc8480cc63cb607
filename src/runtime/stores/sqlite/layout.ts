import { changesTable, type Layout, recordsTable } from "../sql/apply-steps.ts";
import { indexesOf } from "../sql/indexes.ts";
import { quoteName } from "../sql/text.ts";
import { columnsOf, sortColumn } from "./columns.ts";
import { viewQuery } from "./view.ts";

export const createCatalog = `CREATE TABLE IF NOT EXISTS _models (
  number INTEGER PRIMARY KEY,
  sequence INTEGER NOT NULL DEFAULT 0,
  revision INTEGER NOT NULL,
  state TEXT NOT NULL,
  name TEXT NOT NULL,
  plural TEXT NOT NULL,
  revisions TEXT NOT NULL
)`;

export const layout: Layout = {
  qualify: (name) => name,
  createTables: (number, columns) => [
    `CREATE TABLE ${recordsTable(number)} (id TEXT NOT NULL UNIQUE, revision INTEGER NOT NULL, record BLOB NOT NULL${columns})`,
    `CREATE TABLE ${changesTable(number)} (
  sequence INTEGER PRIMARY KEY,
  id TEXT NOT NULL,
  action TEXT NOT NULL,
  username TEXT NOT NULL,
  time TEXT NOT NULL,
  revision INTEGER NOT NULL,
  record BLOB NOT NULL
)`,
    `CREATE INDEX ${changesTable(number)}_id ON ${changesTable(number)} (id)`,
  ],
  columns: (model) => new Map(columnsOf(model).map(({ name, sql }) => [name, sql])),
  indexes({ model, number }): Map<string, string> {
    const table = recordsTable(number);
    return new Map(
      indexesOf(model).map(({ kind, purpose, fields }) => {
        const columns = fields.map((field) => sortColumn(field).name);
        const name = `${table}_${purpose}_${columns.join("__")}`;
        return [name, `CREATE ${kind} ${name} ON ${table} (${columns.join(", ")})`];
      }),
    );
  },
  viewName: quoteName,
  viewQuery: ({ model, number }) => viewQuery(model, recordsTable(number)),
};
