import type { Cell, Database } from "./database.ts";

/** A query whose cost a caller's filter decides. */
export interface Select {
  /** All before WHERE. */
  readonly head: string;
  /** The condition, and what follows it. */
  readonly tail: string;
  readonly parameters: Cell[];
  /** Reading may stop once the records, each row's second cell, have this many bytes and one more row is seen. */
  readonly maxBytes?: number;
}

/** Runs a query to its end, however long that takes. */
export function selectAll(database: Database, { head, tail, parameters, maxBytes }: Select): Cell[][] {
  const rows: Cell[][] = [];
  let bytes = 0;
  for (const row of database.statement(`${head} WHERE ${tail}`).iterate(...parameters)) {
    rows.push(row);
    if (maxBytes === undefined) continue;
    if (bytes >= maxBytes) break;
    bytes += (row[1] as Uint8Array).length;
  }
  return rows;
}

/** How long a query may keep the server from its other work. That also bounds how much it can read. */
const patienceMs = 4;

/**
 * Returns what runs a query, or gives nothing if that would take long. A plan cannot tell: a seek in an
 * index may pass over a million rows. So the query itself looks at the clock, at one in eight of the rows
 * that it visits.
 */
export function briefSelector(database: Database): (select: Select) => Cell[][] | undefined {
  let deadline = 0;
  database.define("in_time", () => {
    if (performance.now() > deadline) throw new Error("out of time");
    return 1;
  });
  return ({ head, tail, parameters }) => {
    const statement = database.statement(`${head} WHERE (random() & 7 OR in_time()) AND ${tail}`);
    deadline = performance.now() + patienceMs;
    try {
      return statement.all(...parameters);
    } catch (error) {
      if (performance.now() > deadline) return undefined;
      throw error;
    }
  };
}
