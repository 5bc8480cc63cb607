import { fromBinary } from "@bufbuild/protobuf";
import type { Timestamp } from "@bufbuild/protobuf/wkt";
import { type Fields, idOf, type Model, uniqueSets } from "../../schema/model.ts";
import { formatTimestamp, parseTimestamp } from "../../schema/time.ts";
import type { Allowance, Filter, Query } from "../query.ts";
import {
  type Action,
  type Change,
  type Collection,
  type Decide,
  DuplicateError,
  type Slice,
  type Write,
} from "../store.ts";
import { columnName, sortColumn } from "./columns.ts";
import type { Cell, Database } from "./database.ts";
import { type RowCodec, rowCodec } from "./rows.ts";
import type { Tables } from "./tables.ts";
import { orderSql, whereSql } from "./where.ts";

export class SqliteCollection implements Collection {
  readonly #database: Database;
  readonly #model: Model;
  readonly #tables: Tables;
  readonly #codec: RowCodec;
  readonly #sql: Record<Action | "select" | "get" | "log" | "history" | "changes" | "latest", string>;

  constructor(database: Database, model: Model, tables: Tables) {
    this.#database = database;
    this.#model = model;
    this.#tables = tables;
    this.#codec = rowCodec(model);

    const { records, changes } = tables;
    const columns = [...this.#codec.columns, "size"];
    const select = `SELECT ${this.#codec.selection.join(", ")}, size FROM ${records}`;
    const byId = `WHERE ${columnName(model.id)} = ?`;
    const selectChanges = `SELECT sequence, action, username, time, record, length(record) FROM ${changes}`;
    this.#sql = {
      select,
      get: `${select} ${byId}`,
      create: `INSERT INTO ${records} (${columns.join(", ")}) VALUES (${columns.map(() => "?").join(", ")})`,
      update: `UPDATE ${records} SET ${columns.map((column) => `${column} = ?`).join(", ")} ${byId}`,
      delete: `DELETE FROM ${records} ${byId}`,
      log: `INSERT INTO ${changes} (id, action, username, time, record) VALUES (?, ?, ?, ?, ?)`,
      history: `${selectChanges} WHERE id = ? AND sequence > ? ORDER BY sequence`,
      changes: `${selectChanges} WHERE sequence > ? ORDER BY sequence`,
      latest: `SELECT seq FROM sqlite_sequence WHERE name = '${changes}'`,
    };
  }

  async get(id: string): Promise<Fields | undefined> {
    return this.#get(id);
  }

  async find({ filter, order, allowance }: Query): Promise<Slice<Fields>> {
    const parameters: Cell[] = [];
    const sql = `${this.#sql.select} WHERE ${whereSql(filter, parameters)} ORDER BY ${orderSql(order)} LIMIT ?`;
    const rows = this.#database.statement(sql).iterate(...parameters, allowance.count + 1);
    return slice(rows, allowance, this.#codec.read);
  }

  async count(filter: Filter): Promise<number> {
    return countRecords(this.#database, this.#tables, filter);
  }

  async history(id: string, after: string | undefined, allowance: Allowance): Promise<Slice<Change>> {
    const rows = this.#database.statement(this.#sql.history).iterate(id, Number(after ?? 0));
    return this.#readChanges(rows, allowance);
  }

  async changes(after: string, allowance: Allowance): Promise<Slice<Change>> {
    return this.#readChanges(this.#database.statement(this.#sql.changes).iterate(Number(after)), allowance);
  }

  async latestCursor(): Promise<string> {
    return String(this.#database.statement(this.#sql.latest).get()?.[0] ?? 0);
  }

  #readChanges(rows: Iterable<Cell[]>, allowance: Allowance): Slice<Change> {
    return slice(rows, allowance, ([sequence, action, username, time, record]) => ({
      cursor: String(sequence),
      action: action as Action,
      username: String(username),
      time: parseTimestamp(String(time)) as Timestamp,
      record: fromBinary(this.#model.desc, record as Uint8Array, {
        recursionLimit: Number.POSITIVE_INFINITY,
      }) as Fields,
    }));
  }

  async write(ids: readonly string[], decide: Decide): Promise<readonly Write[]> {
    return this.#database.transaction(() => {
      const current = new Map<string, Fields>();
      for (const id of ids) {
        const record = this.#get(id);
        if (record !== undefined) current.set(id, record);
      }
      const writes = decide(current);
      for (const [index, write] of writes.entries()) {
        try {
          this.#apply(write);
        } catch (error) {
          throw this.#asDuplicate(error, index) ?? error;
        }
      }
      return writes;
    });
  }

  #get(id: string): Fields | undefined {
    const row = this.#database.statement(this.#sql.get).get(id);
    return row && this.#codec.read(row);
  }

  #apply({ action, username, time, record, encoded }: Write): void {
    const id = idOf(record);
    const parameters = action === "delete" ? [] : [...this.#codec.write(record), encoded.length];
    if (action !== "create") parameters.push(id);
    this.#database.statement(this.#sql[action]).run(...parameters);
    this.#database.statement(this.#sql.log).run(id, action, username, formatTimestamp(time), encoded);
  }

  /** SQLite names the columns of the broken index only in its message. */
  #asDuplicate(error: unknown, index: number): DuplicateError | undefined {
    const fields = [[this.#model.id], ...uniqueSets(this.#model)].find((set) => {
      const columns = set.map((field) => `${this.#tables.records}.${sortColumn(field)}`);
      return (error as Error).message === `UNIQUE constraint failed: ${columns.join(", ")}`;
    });
    return fields && new DuplicateError(index, fields);
  }
}

export function countRecords(database: Database, { records }: Tables, filter: Filter): number {
  const parameters: Cell[] = [];
  const sql = `SELECT count(*) FROM ${records} WHERE ${whereSql(filter, parameters)}`;
  return Number(database.statement(sql).get(...parameters)?.[0]);
}

/** Reads rows until the allowance is spent. Each row's last cell is its record's size. */
function slice<T>(rows: Iterable<Cell[]>, allowance: Allowance, read: (row: Cell[]) => T): Slice<T> {
  const items: T[] = [];
  let bytes = 0;
  for (const row of rows) {
    if (items.length >= allowance.count || bytes >= allowance.bytes) return { items, bytes, more: true };
    items.push(read(row));
    bytes += Number(row.at(-1));
  }
  return { items, bytes, more: false };
}
