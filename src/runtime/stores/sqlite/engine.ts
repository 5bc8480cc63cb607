import { resolve } from "node:path";
import type { Alteration, Batch, Engine, Writer } from "../engine.ts";
import { applySteps } from "../sql/apply-steps.ts";
import { Database } from "./database.ts";
import { openFile } from "./file.ts";
import { groupReads } from "./group-reads.ts";
import { layout } from "./layout.ts";
import { Scanners } from "./scanners.ts";
import { briefSelector, bytesIn, selectAll } from "./select.ts";
import { SqliteSession } from "./session.ts";

/** The writer's cache holds the pages that a batch changes, and the reader's what is read most. */
const cacheKiB = { writing: 8 * 1024, reading: 28 * 1024 };

/** Reads have a connection of their own, so that they never see a transaction that is under way. */
export async function open(path: string): Promise<Engine> {
  const writing = await openFile(path);
  const reading = await Database.openForReading(resolve(path));
  reading.exec(`PRAGMA cache_size = -${cacheKiB.reading}`);
  writing.exec(`PRAGMA cache_size = -${cacheKiB.writing}`);
  const [selectBriefly, scanners] = [briefSelector(reading), new Scanners(resolve(path))];
  const inGroup = groupReads(reading);
  const reader = new SqliteSession(reading, async (select) => {
    // The second try is for a quick query that met a pause of the process, and is not worth a thread.
    const rows = await inGroup(() => selectBriefly(select) ?? selectBriefly(select), bytesIn);
    return rows ?? scanners.select(select);
  });
  const session = new SqliteSession(writing, (select) => selectAll(writing, select));

  const writerOf = (number: number): Writer => ({
    head: session.head(number),
    entries: () => session.entries(),
    get: async (ids) => ids.flatMap((id) => session.get(number, id) ?? []),
    async save({ model, rows, changes, sequence }: Batch): Promise<void> {
      await session.saveRows(number, model, rows);
      await session.saveChanges(number, changes, sequence);
    },
    prune: async (sequence) => session.prune(number, sequence),
  });
  const alteration: Alteration = {
    entries: () => session.entries(),
    find: (number, query) => session.find(number, query),
    count: (number, filter) => session.count(number, filter),
    // A transaction holds the whole file.
    hold: async () => {},
    apply: (steps) => applySteps(steps, session, layout),
  };

  return {
    entries: () => reader.entries(),
    head: async (number) => reader.head(number),
    get: (number, id) =>
      inGroup(
        () => reader.get(number, id),
        (row) => row?.bytes.length ?? 0,
      ),
    find: (number, query) => reader.find(number, query),
    count: (number, filter) => reader.count(number, filter),
    changes: (number, query) => reader.changes(number, query),
    write: (number, work) => writing.transaction(() => work(writerOf(number))),
    // Another replica's alteration takes as long as its records need.
    alter: (work) => writing.transaction(() => work(alteration), Number.POSITIVE_INFINITY),
    ping: async () => void reader.head(0),
    async close(): Promise<void> {
      await scanners.close();
      await reading.close();
      await writing.close();
    },
  };
}
