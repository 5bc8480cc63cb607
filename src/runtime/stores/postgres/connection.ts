import { createHash } from "node:crypto";
import pg from "pg";
import { ServiceError } from "../../schema/service-error.ts";
import { isUnavailable, UniquenessError, unavailable } from "../engine.ts";

interface Statement {
  readonly text: string;
  readonly values?: readonly unknown[];
  /** Its text is one of few, so each connection keeps its plan. */
  readonly isFixed?: boolean;
  /** After this long without an answer, the server counts as lost. Zero waits for ever. */
  readonly timeoutMs?: number;
}

/** Runs a statement and gives its rows as arrays. Of several statements in one text, the last one's. */
export type Run = (statement: Statement) => Promise<unknown[][]>;

const defaultTimeoutMs = 60_000;

/** A pool of connections. One that breaks is dropped, and the next statement makes another. */
export class Connections {
  readonly #pool: pg.Pool;

  constructor(url: string) {
    this.#pool = new pg.Pool({
      connectionString: url,
      fallback_application_name: "diecast",
      connectionTimeoutMillis: 5000,
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
    });
    // A broken connection also fails its statement, which is where it is handled. Unheard, it would end the process.
    this.#pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
  }

  readonly run: Run = (statement) => runOn(this.#pool, statement, defaultTimeoutMs);

  /** `work` must begin the transaction, which lets it do so in one round trip with its first statement. */
  async transaction<T>(work: (run: Run) => Promise<T>, timeoutMs = defaultTimeoutMs): Promise<T> {
    const client = await this.#pool.connect().catch((cause: unknown) => Promise.reject(unavailable(cause)));
    const run: Run = (statement) => runOn(client, statement, timeoutMs);
    try {
      const result = await work(run);
      await run({ text: "COMMIT" });
      client.release();
      return result;
    } catch (error) {
      // Closing a connection rolls back too, and does not wait for a server that has gone.
      const isSound = !isUnavailable(error) && (await run({ text: "ROLLBACK" }).catch(() => undefined));
      client.release(!isSound);
      throw error;
    }
  }

  close(): Promise<void> {
    return this.#pool.end();
  }
}

const names = new Map<string, string>();

function nameOf(text: string): string {
  const name = names.get(text) ?? createHash("sha256").update(text).digest("base64url");
  names.set(text, name);
  return name;
}

async function runOn(
  client: pg.Pool | pg.PoolClient,
  statement: Statement,
  timeoutMs: number,
): Promise<unknown[][]> {
  const { text, values = [], isFixed } = statement;
  const config: pg.QueryArrayConfig & { query_timeout: number } = {
    text,
    values: [...values],
    name: isFixed ? nameOf(text) : undefined,
    rowMode: "array",
    query_timeout: statement.timeoutMs ?? timeoutMs,
  };
  try {
    return [await client.query(config)].flat().at(-1)?.rows ?? [];
  } catch (error) {
    throw translate(error);
  }
}

/**
 * The SQLSTATEs that say nothing about the request: connection, login, missing database, rollback, resources,
 * shutdown, system, a lock that was not had in time, a standby, and a session that idled too long.
 */
const outage = /^(08|28|3D|40|53|57|58|55P03|25006|25P03)/;

function translate(cause: unknown): unknown {
  if (!(cause instanceof pg.DatabaseError) || outage.test(cause.code ?? "")) return unavailable(cause);
  if (cause.code === "23505") return new UniquenessError(cause.message, { cause });
  if (cause.code === "54000") {
    const message =
      "A record has more filled fields than fit in a row of PostgreSQL. Move some into a json field.";
    return new ServiceError("INVALID_ARGUMENT", message, { cause });
  }
  return cause;
}
