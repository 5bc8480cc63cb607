// The statements that store records and their changes, apart from the connection that runs them.
import { idOf, type Model, valueIn } from "../../schema/model.ts";
import type { Batch, ChangeRow, RowWrite } from "../engine.ts";
import { changesTable, recordsTable } from "../sql/apply-steps.ts";
import { changeColumns } from "../sql/rows.ts";
import { type Column, columnsOf } from "./columns.ts";
import type { Bound, Cell } from "./database.ts";

/** With SQLite's 2,000 columns, more rows than this in one INSERT would be too many parameters. */
const rowsInInsert = 16;
const changeNames = ["revision", "record", ...changeColumns.split(", ")];

export function batchStatements(number: number, { model, rows, changes, sequence }: Batch): Bound[] {
  return [
    ...rowStatements(number, model, rows),
    ...inserts(changesTable(number), changeNames, changes.map(changeCells)),
    ["UPDATE _models SET sequence = ? WHERE number = ?", [sequence, number]],
  ];
}

export function rowStatements(number: number, model: Model, rows: readonly RowWrite[]): Bound[] {
  const table = recordsTable(number);
  const columns = columnsOf(model);
  const names = ["revision", "record", ...columns.map(({ name }) => name)];
  const create = (created: readonly RowWrite[]): Bound[] =>
    inserts(
      table,
      [...names, "id"],
      created.map((row) => rowCells(row, columns)),
    );
  if (rows.every(({ action }) => action === "create")) return create(rows);

  const update = `UPDATE ${table} SET ${names.map((name) => `${name} = ?`).join(", ")} WHERE id = ?`;
  const remove = `DELETE FROM ${table} WHERE id = ?`;
  return rows.flatMap((row): Bound[] => {
    if (row.action === "create") return create([row]);
    return [row.action === "update" ? [update, rowCells(row, columns)] : [remove, [idOf(row.record)]]];
  });
}

function rowCells({ record, revision, bytes }: RowWrite, columns: readonly Column[]): Cell[] {
  const cells: Cell[] = [revision, bytes];
  for (const { field, write } of columns) {
    const value = valueIn(record, field);
    cells.push(value === undefined ? null : write(value, field));
  }
  cells.push(idOf(record));
  return cells;
}

function changeCells({ revision, bytes, sequence, id, action, username, time }: ChangeRow): Cell[] {
  return [revision, bytes, sequence, id, action, username, time];
}

/**
 * Binding a value costs more than storing it. So rows go in several at a time, and what they all have in
 * common, such as who wrote them and when, is bound once.
 */
function inserts(table: string, names: readonly string[], rows: readonly Cell[][]): Bound[] {
  // OR FAIL spares SQLite a journal to undo one statement by: after an error, the whole transaction is undone.
  const insert = `INSERT OR FAIL INTO ${table}`;
  const grouped = rows.length - (rows.length % rowsInInsert);
  const single = `${insert} (${names.join(", ")}) VALUES (${marks(names)})`;
  const rest = rows.slice(grouped).map((cells): Bound => [single, cells]);
  const [first] = rows;
  if (first === undefined || grouped === 0) return rest;

  const places = [...names.keys()];
  // The record is bytes of its own, so one column always varies.
  const shared = places.filter((at) => rows.every((cells) => Object.is(cells[at], first[at])));
  const varying = places.filter((at) => !shared.includes(at));
  const sql = `${insert} (${[...shared, ...varying].map((at) => names[at]).join(", ")})
    SELECT ${"?, ".repeat(shared.length)}* FROM (VALUES ${Array(rowsInInsert)
      .fill(`(${marks(varying)})`)
      .join(", ")})`;
  const groups: Bound[] = [];
  for (let start = 0; start < grouped; start += rowsInInsert) {
    const cells = shared.map((at) => first[at] as Cell);
    for (const row of rows.slice(start, start + rowsInInsert))
      for (const at of varying) cells.push(row[at] as Cell);
    groups.push([sql, cells]);
  }
  return [...groups, ...rest];
}

function marks({ length }: readonly unknown[]): string {
  return Array(length).fill("?").join(", ");
}
