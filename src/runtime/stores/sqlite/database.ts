import { mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError } from "../../../input/input-error.ts";
import { describeFileError } from "../../../input/read-text.ts";
import { decimalKey } from "../../schema/decimal.ts";
import { ServiceError } from "../../schema/service-error.ts";

export type Cell = null | string | number | bigint | Uint8Array;

/** The part of `node:sqlite` that the store uses. Rows are arrays. */
interface Connection {
  readonly isTransaction: boolean;
  exec(sql: string): void;
  prepare(sql: string): Statement;
  function(name: string, options: { deterministic: boolean }, body: (value: Cell) => Cell): void;
  close(): void;
}

export interface Statement {
  setReturnArrays(enabled: boolean): void;
  get(...parameters: Cell[]): Cell[] | undefined;
  iterate(...parameters: Cell[]): Iterable<Cell[]>;
  run(...parameters: Cell[]): unknown;
}

/** "DIEC", which marks a SQLite file as ours. */
const applicationId = 0x44494543;
/** The layout of the tables, kept in `PRAGMA user_version`. See docs/storage.md. */
const formatVersion = 1;
const maxCachedStatements = 500;
const SQLITE_BUSY = 5;

/** A connection with the settings that the guarantees need, and a cache of its statements. */
export class Database {
  readonly #connection: Connection;
  readonly #statements = new Map<string, Statement>();

  private constructor(connection: Connection) {
    this.#connection = connection;
  }

  static async open(path: string): Promise<Database> {
    // Before Node 24, `node:sqlite` is missing or incomplete. The package is the same code, prebuilt.
    const driver =
      Number.parseInt(process.versions.node, 10) >= 24 ? "node:sqlite" : "@photostructure/sqlite";
    const { DatabaseSync } = (await import(driver)) as { DatabaseSync: new (path: string) => Connection };
    let database: Database | undefined;
    try {
      const file = resolve(path);
      mkdirSync(dirname(file), { recursive: true });
      database = new Database(new DatabaseSync(file));
      database.#configure();
      return database;
    } catch (cause) {
      database?.close();
      const reason = describeFileError(cause);
      throw new InputError(
        `${path}: cannot use this as the datastore: ${reason}. Name another with --datastore.`,
        {
          cause,
        },
      );
    }
  }

  #configure(): void {
    this.exec("PRAGMA busy_timeout = 5000");
    const [id, version, tables] =
      this.statement(
        "SELECT *, (SELECT count(*) FROM sqlite_schema) FROM pragma_application_id, pragma_user_version",
      ).get() ?? [];
    if (id !== applicationId && tables !== 0) throw new Error("it is another program's database");
    if (Number(version) > formatVersion) throw new Error(`a newer Diecast wrote it, in format ${version}`);

    // With a write-ahead log, only FULL syncs at every commit.
    this.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL");
    if (tables === 0)
      this.exec(`PRAGMA application_id = ${applicationId}; PRAGMA user_version = ${formatVersion}`);
    this.#connection.function("decimal_key", { deterministic: true }, (decimal) =>
      typeof decimal === "string" ? decimalKey(decimal) : null,
    );
  }

  exec(sql: string): void {
    this.#connection.exec(sql);
  }

  statement(sql: string): Statement {
    const cached = this.#statements.get(sql);
    if (cached !== undefined) return cached;
    // Callers' filters can make any number of different statements.
    if (this.#statements.size >= maxCachedStatements) this.#statements.clear();
    const statement = this.#connection.prepare(sql);
    statement.setReturnArrays(true);
    this.#statements.set(sql, statement);
    return statement;
  }

  /** Runs `work` as one transaction. It is synchronous, so no other request's statement can fall inside. */
  transaction<T>(work: () => T): T {
    try {
      this.exec("BEGIN IMMEDIATE");
      const result = work();
      this.exec("COMMIT");
      return result;
    } catch (cause) {
      if (this.#connection.isTransaction) this.exec("ROLLBACK");
      if ((cause as { errcode?: number }).errcode !== SQLITE_BUSY) throw cause;
      throw new ServiceError("UNAVAILABLE", "Another program holds the datastore. Try again.", { cause });
    }
  }

  close(): void {
    this.#connection.close();
  }
}

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function quoteText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
