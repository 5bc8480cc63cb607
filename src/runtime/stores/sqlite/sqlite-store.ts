import { InputError } from "../../../input/input-error.ts";
import type { Field, Model } from "../../schema/model.ts";
import { type FieldShape, shapeOf } from "../../schema/shape.ts";
import { planAdditions } from "../plan-additions.ts";
import type { Store } from "../store.ts";
import { Database, quoteName } from "./database.ts";
import { countRecords, SqliteCollection } from "./sqlite-collection.ts";
import {
  addColumnsSql,
  createIndexesSql,
  createTablesSql,
  modelsTableSql,
  type Tables,
  tablesOf,
} from "./tables.ts";
import { viewSql } from "./view.ts";

/** A row of `_models`. */
interface Entry {
  readonly number: number;
  readonly name: string;
  readonly plural: string;
  readonly shape: FieldShape[];
}

export async function openSqliteStore(path: string): Promise<Store> {
  const database = await Database.open(path);
  return {
    prepare: async (models) => database.transaction(() => prepare(database, models)),
    collection(model): SqliteCollection {
      const entry = entryOf(readEntries(database), model);
      if (entry === undefined) throw new Error(`${model.desc.typeName} was not prepared`);
      return new SqliteCollection(database, model, tablesOf(entry.number));
    },
    ping: async () => void database.statement("SELECT 1 FROM _models LIMIT 1").get(),
    close: async () => database.close(),
  };
}

function readEntries(database: Database): Entry[] {
  const rows = database.statement("SELECT number, name, plural, shape FROM _models").iterate();
  return Array.from(rows, ([number, name, plural, shape]) => ({
    number: Number(number),
    name: String(name),
    plural: String(plural),
    shape: JSON.parse(String(shape)),
  }));
}

function entryOf(entries: readonly Entry[], model: Model): Entry | undefined {
  return entries.find(({ name }) => name === model.desc.typeName);
}

function prepare(database: Database, models: readonly Model[]): void {
  database.exec(modelsTableSql);
  const entries = readEntries(database);
  const known = models.flatMap((model) => {
    const entry = entryOf(entries, model);
    return entry === undefined ? [] : [{ model, ...entry }];
  });
  const additions = planAdditions(
    known.map(({ model, shape, number }) => ({
      model,
      shape,
      count: (filter) => countRecords(database, tablesOf(number), filter),
    })),
  );

  for (const { plural } of known) database.exec(`DROP VIEW IF EXISTS ${quoteName(plural)}`);
  const unserved = entries.filter((entry) => !known.some(({ name }) => name === entry.name));
  for (const model of models) {
    refuseTakenPlural(model, unserved);
    applyModel(database, model, additions.get(model));
  }
}

/** A model is known by its package and name. Changing either must not quietly start an empty collection. */
function refuseTakenPlural({ plural, desc }: Model, others: readonly Entry[]): void {
  const owner = others.find((entry) => entry.plural === plural);
  if (owner === undefined) return;
  throw new InputError(
    `The datastore holds "${plural}" for ${owner.name}, not for ${desc.typeName}. ` +
      "Restore that package and name, or choose another plural or --datastore. Nothing was changed.",
  );
}

/** `added` is absent for a model that the file has never held. */
function applyModel(database: Database, model: Model, added: readonly Field[] | undefined): void {
  const [number] =
    database
      .statement(
        `INSERT INTO _models (name, plural, shape) VALUES (?, ?, ?)
         ON CONFLICT (name) DO UPDATE SET plural = excluded.plural, shape = excluded.shape RETURNING number`,
      )
      .get(model.desc.typeName, model.plural, JSON.stringify(shapeOf(model.fields))) ?? [];
  const tables: Tables = tablesOf(Number(number));
  const statements = [
    ...(added === undefined ? createTablesSql(model, tables) : addColumnsSql(added, tables)),
    ...createIndexesSql(model, tables),
    viewSql(model, tables.records),
  ];
  for (const sql of statements) database.exec(sql);
}
