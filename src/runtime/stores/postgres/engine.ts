import pg from "pg";
import { InputError } from "../../../input/input-error.ts";
import { type Alteration, type Batch, checkFormat, type Engine, type Writer } from "../engine.ts";
import { groupGets } from "../group-gets.ts";
import { applySteps } from "../sql/apply-steps.ts";
import { headColumns, readHead } from "../sql/rows.ts";
import { Connections, type Run } from "./connection.ts";
import { changes, createCatalog, layout } from "./layout.ts";
import { PostgresSession } from "./session.ts";

/**
 * A commit is on disk whatever the server's default, and a replica that vanishes without closing its
 * connection does not keep its locks.
 */
const begin = `BEGIN ISOLATION LEVEL READ COMMITTED;
  SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off';
  SET LOCAL idle_in_transaction_session_timeout = '30s'`;

/** The lock's number is "DIEC". */
const beginAlteration = `${begin}; SET LOCAL statement_timeout = 0; SELECT pg_advisory_xact_lock(${0x44494543})`;

const headSql = (number: number): string =>
  `SELECT ${headColumns} FROM diecast._models WHERE number = ${number} AND state <> 'dropped'`;

export async function open(url: string): Promise<Engine> {
  const connections = new Connections(url);
  try {
    await setUp(connections);
  } catch (error) {
    await connections.close();
    throw explainSetUp(error);
  }
  const reader = new PostgresSession(connections.run);
  return {
    entries: () => reader.entries(),
    head: async (number) => readHead((await connections.run({ text: headSql(number), isFixed: true }))[0]),
    get: groupGets((number, ids) => reader.getEach(number, ids)),
    find: (number, query) => reader.find(number, query),
    count: (number, filter) => reader.count(number, filter),
    changes: (number, query) => reader.changes(number, query),
    write: (number, work) => connections.transaction(async (run) => work(await beginWrite(run, number))),
    alter: (work) => connections.transaction(async (run) => work(await beginAlter(run)), 0).catch(explain),
    ping: async () => void (await connections.run({ text: "SELECT 1", timeoutMs: 2000 })),
    close: () => connections.close(),
  };
}

async function setUp(connections: Connections): Promise<void> {
  const about = {
    text: `SELECT current_setting('server_encoding'), EXISTS (SELECT FROM pg_namespace WHERE nspname = 'diecast'),
      EXISTS (SELECT FROM pg_tables WHERE schemaname = 'diecast' AND tablename = '_format')`,
  };
  const [encoding, , isSetUp] = (await connections.run(about))[0] ?? [];
  if (encoding !== "UTF8")
    throw new Error(`its encoding is ${encoding}. Create the database with ENCODING 'UTF8'`);
  if (!isSetUp) {
    await connections.transaction(async (run) => {
      await run({ text: beginAlteration });
      const [, hasSchema, hasCatalog] = (await run(about))[0] ?? [];
      // IF NOT EXISTS would demand the right to create a schema even from a user who was given one.
      if (!hasSchema) await run({ text: "CREATE SCHEMA diecast" });
      if (!hasCatalog) await run({ text: createCatalog });
    });
  }
  checkFormat(Number((await connections.run({ text: "SELECT version FROM diecast._format" }))[0]?.[0]));
}

function explainSetUp(error: unknown): unknown {
  const { message, code, cause } = error as NodeJS.ErrnoException;
  if (code === "42501") {
    return new Error(
      `${message}. Let this user create a schema, or run: CREATE SCHEMA diecast AUTHORIZATION <user>`,
    );
  }
  // The driver's way of saying that it was given none.
  const lacksPassword = cause instanceof Error && cause.message.includes("password must be");
  return lacksPassword
    ? new Error("it asks for a password. Put one in the URL, or in --datastore-password")
    : error;
}

/** The lock on the model's row in the catalog is what lets one writer in at a time. */
async function beginWrite(run: Run, number: number): Promise<Writer> {
  const session = new PostgresSession(run);
  const [head] = await run({
    text: `${begin}; SET LOCAL lock_timeout = '10s'; ${headSql(number)} FOR UPDATE`,
  });
  return {
    head: readHead(head),
    entries: () => session.entries(),
    get: (ids) => session.get(number, ids),
    async save(batch: Batch): Promise<void> {
      await session.saveRows(number, batch.model, batch.rows);
      await session.saveChanges(number, batch.changes, batch.sequence);
    },
    prune: (sequence) => session.exec(`DELETE FROM ${changes(number)} WHERE sequence <= ${sequence}`),
  };
}

async function beginAlter(run: Run): Promise<Alteration> {
  const session = new PostgresSession(run);
  await session.exec(beginAlteration);
  return {
    entries: () => session.entries(),
    find: (number, query) => session.find(number, query),
    count: (number, filter) => session.count(number, filter),
    async hold(numbers: readonly number[]): Promise<void> {
      await run({
        text: "SELECT FROM diecast._models WHERE number = ANY ($1) FOR UPDATE",
        values: [numbers],
      });
    },
    apply: (steps) => applySteps(steps, session, layout),
  };
}

/** A missing right, or a view of someone else's that is built on ours, is for the operator to mend. */
function explain(error: unknown): never {
  if (!(error instanceof pg.DatabaseError) || !["42501", "2BP01"].includes(error.code ?? "")) throw error;
  const detail = error.detail === undefined ? "" : ` (${error.detail})`;
  throw new InputError(
    `PostgreSQL refused to change the tables: ${error.message}${detail}. Nothing was changed.`,
  );
}
