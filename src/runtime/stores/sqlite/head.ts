import type { Head } from "../engine.ts";
import { headColumns, readHead } from "../sql/rows.ts";
import type { Database } from "./database.ts";

const sql = `SELECT ${headColumns} FROM _models WHERE number = ? AND state <> 'dropped'`;

export function headOf(database: Database, number: number): Head | undefined {
  return readHead(database.statement(sql).get(number));
}
