// MongoDB cannot change collections and indexes in a transaction. So one transaction writes the catalog and
// marks its models as held, and all else follows from the catalog: whoever next has the lease finishes it.
import type { Db } from "mongodb";
import type { Alteration, Entry, Step } from "../engine.ts";
import { Lineage } from "../lineage.ts";
import { upgrades } from "../scan.ts";
import { indexesOf } from "./documents.ts";
import { type Fenced, withLease } from "./lease.ts";
import { MongoSession } from "./session.ts";

export function alter<T>(
  db: Db,
  timeoutMs: number,
  work: (alteration: Alteration) => Promise<T>,
): Promise<T> {
  const reader = new MongoSession(db);
  return withLease(db, timeoutMs, async (fenced) => {
    await settle(reader, fenced);
    try {
      return await work({
        entries: () => reader.entries(),
        find: (number, query) => reader.find(number, query),
        count: (number, filter) => reader.count(number, filter),
        hold: (numbers) =>
          fenced(({ models, options }) =>
            models.updateMany({ _id: { $in: numbers } }, { $set: { held: true } }, options),
          ),
        apply: (steps) =>
          fenced(async (session) => {
            for (const step of steps) await saveEntry(session, step);
          }),
      });
    } finally {
      await settle(reader, fenced);
    }
  });
}

async function saveEntry({ models, options }: MongoSession, { before, after }: Step): Promise<void> {
  const { number, revisions, ...rest } = after.entry;
  const isStale = before !== undefined && !after.readsAlike(before.revision);
  const fields = {
    ...rest,
    revisions: JSON.stringify(revisions),
    revision: after.revision,
    held: true,
    isStale,
  };
  await models.updateOne(
    { _id: number },
    { $set: fields, $setOnInsert: { sequence: 0 } },
    { ...options, upsert: true },
  );
}

/** Makes the held models' collections what the catalog says, and lets writers in again. It can be repeated. */
async function settle(reader: MongoSession, fenced: Fenced): Promise<void> {
  for (const entry of await reader.entries({ held: true })) {
    const { number } = entry;
    if (entry.state === "dropped")
      await Promise.all([reader.recordsOf(number).drop(), reader.changesOf(number).drop()]);
    else await build(entry, reader, fenced);
    await fenced(({ models, options }) =>
      models.updateOne({ _id: number }, { $set: { held: false, isStale: false } }, options),
    );
  }
}

async function build(entry: Entry, reader: MongoSession, fenced: Fenced): Promise<void> {
  const lineage = new Lineage(entry);
  const { number, model } = lineage;
  const records = reader.recordsOf(number);
  // These also make the collections.
  await Promise.all([
    reader.changesOf(number).createIndex({ id: 1, _id: 1 }),
    records.createIndex({ _id: 1 }),
  ]);

  const isStale = (await reader.models.countDocuments({ _id: number, isStale: true })) > 0;
  const indexes = indexesOf(model);
  for (const { name = "" } of await records.indexes()) {
    // Halfway through a rewrite, a converted value could collide with one that is not converted yet.
    const isWanted = !isStale && indexes.some((index) => index.name === name);
    if (name.startsWith("diecast_") && !isWanted) await records.dropIndex(name);
  }
  for await (const rows of isStale ? upgrades(reader, lineage) : []) {
    await fenced((session) => session.saveRows(number, model, rows));
  }
  if (indexes.length > 0) await records.createIndexes(indexes);
}
