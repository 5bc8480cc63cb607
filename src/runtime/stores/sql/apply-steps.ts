import type { Model } from "../../schema/model.ts";
import type { Entry, Reader, RowWrite, Step } from "../engine.ts";
import type { Lineage } from "../lineage.ts";
import { upgrades } from "../scan.ts";

/** How one SQL database lays a model out. */
export interface Layout {
  /** The name of a table or an index, as a statement must give it. */
  qualify(name: string): string;
  /** Makes both tables. `columns` defines those of the fields, each after a comma. */
  createTables(number: number, columns: string): string[];
  /** The SQL type of each column that fields have. */
  columns(model: Model): Map<string, string>;
  /** The statement that makes each index, by its name. */
  indexes(lineage: Lineage): Map<string, string>;
  viewName(plural: string): string;
  viewQuery(lineage: Lineage): string;
}

/** An open transaction. */
export interface SqlSession extends Reader {
  exec(sql: string): Promise<void>;
  saveEntry(entry: Entry): Promise<void>;
  saveRows(number: number, model: Model, rows: readonly RowWrite[]): Promise<void>;
}

/** A plural starts with a letter, so no view can take one of these names. */
export const recordsTable = (number: number): string => `_records_${number}`;
export const changesTable = (number: number): string => `_changes_${number}`;

/** Both databases roll back a change of tables like any other, so the steps need no care for a crash. */
export async function applySteps(steps: readonly Step[], session: SqlSession, layout: Layout): Promise<void> {
  // All first, since a model may take the plural that another gives up.
  for (const { before } of steps) {
    if (before) await session.exec(`DROP VIEW IF EXISTS ${layout.viewName(before.entry.plural)}`);
  }
  for (const step of steps) {
    const { entry, number } = step.after;
    await session.saveEntry(entry);
    if (entry.state === "dropped") {
      for (const table of [recordsTable, changesTable])
        await session.exec(`DROP TABLE ${layout.qualify(table(number))}`);
    } else {
      await alterTables(step, session, layout);
      await session.exec(`CREATE VIEW ${layout.viewName(entry.plural)} AS ${layout.viewQuery(step.after)}`);
    }
  }
}

async function alterTables({ before, after }: Step, session: SqlSession, layout: Layout): Promise<void> {
  const table = layout.qualify(recordsTable(after.number));
  const isRewritten = before !== undefined && !after.readsAlike(before.revision);
  const [oldColumns, columns] = [
    before ? layout.columns(before.model) : new Map(),
    layout.columns(after.model),
  ];
  const [oldIndexes, indexes] = [before ? layout.indexes(before) : new Map(), layout.indexes(after)];
  // Halfway through a rewrite, a converted value could collide with one that is not converted yet.
  const kept = isRewritten ? new Map() : oldIndexes;

  // A new table is made whole: SQLite reads the schema of every model again for each column that is added.
  const added = missing(columns, oldColumns).map((column) => column.join(" "));

  const statements = [
    ...missing(oldIndexes, isRewritten ? new Map() : indexes).map(
      ([name]) => `DROP INDEX ${layout.qualify(name)}`,
    ),
    ...missing(oldColumns, columns).map(([name]) => `ALTER TABLE ${table} DROP COLUMN ${name}`),
    ...(before
      ? added.map((column) => `ALTER TABLE ${table} ADD COLUMN ${column}`)
      : layout.createTables(after.number, added.map((column) => `, ${column}`).join(""))),
  ];
  for (const sql of statements) await session.exec(sql);
  if (isRewritten) {
    for await (const rows of upgrades(session, after))
      await session.saveRows(after.number, after.model, rows);
  }
  for (const [, sql] of missing(indexes, kept)) await session.exec(sql);
}

/** The entries of `all` that `others` lacks, or has with another value. */
function missing(all: ReadonlyMap<string, string>, others: ReadonlyMap<string, string>): [string, string][] {
  return [...all].filter(([name, value]) => others.get(name) !== value);
}
