// One table of products on each database, through the drivers that Diecast uses.
import type { Product } from "../../support/products.ts";

export interface Row extends Product {
  readonly created: string;
  readonly created_by: string;
  readonly updated: string;
  readonly updated_by: string;
  readonly version: number;
}

interface Table {
  get(id: string): Promise<Row | null | undefined> | Row | undefined;
  list(above: number): Promise<Row[]> | Row[];
  insert(rows: Row[]): unknown;
}

const schema = `CREATE TABLE products (id TEXT PRIMARY KEY, name TEXT NOT NULL, category TEXT, price DOUBLE PRECISION,
    quantity INTEGER, active BOOLEAN, created TEXT, created_by TEXT, updated TEXT, updated_by TEXT, version INTEGER);
  CREATE INDEX products_price ON products (price)`;

export function openTable(datastore: string): Promise<Table> {
  if (datastore.startsWith("postgres")) return openPostgres(datastore);
  return datastore.startsWith("mongodb") ? openMongo(datastore) : openSqlite(datastore);
}

async function openSqlite(file: string): Promise<Table> {
  const { DatabaseSync } = await import("node:sqlite" as string);
  const database = new DatabaseSync(file);
  database.exec(`PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; ${schema}`);
  const get = database.prepare("SELECT * FROM products WHERE id = ?");
  const list = database.prepare("SELECT * FROM products WHERE price > ? ORDER BY price LIMIT 50");
  const insert = database.prepare(
    "INSERT INTO products VALUES (:id, :name, :category, :price, :quantity, :active, :created, :created_by, :updated, :updated_by, :version)",
  );
  return {
    get: (id) => get.get(id),
    list: (above) => list.all(above),
    insert(rows): void {
      database.exec("BEGIN");
      for (const row of rows) insert.run({ ...row, active: Number(row.active) });
      database.exec("COMMIT");
    },
  };
}

async function openPostgres(connectionString: string): Promise<Table> {
  const pool = new (await import("pg")).default.Pool({ connectionString });
  await pool.query(schema);
  const prepared =
    (name: string, text: string) =>
    async (value: unknown): Promise<Row[]> =>
      (await pool.query({ name, text, values: [value] })).rows;
  const get = prepared("get", "SELECT * FROM products WHERE id = $1");
  const insert = prepared(
    "insert",
    "INSERT INTO products SELECT * FROM json_populate_recordset(NULL::products, $1)",
  );
  return {
    get: async (id) => (await get(id))[0],
    list: prepared("list", "SELECT * FROM products WHERE price > $1 ORDER BY price LIMIT 50"),
    insert: (rows) => insert(JSON.stringify(rows)),
  };
}

async function openMongo(url: string): Promise<Table> {
  const { MongoClient } = await import("mongodb");
  const collection = new MongoClient(url, { w: "majority", journal: true })
    .db()
    .collection<Row & { _id: string }>("products");
  await collection.createIndex({ price: 1 });
  return {
    get: (id) => collection.findOne({ _id: id }),
    list: (above) => collection.find({ price: { $gt: above } }, { sort: { price: 1 }, limit: 50 }).toArray(),
    insert: (rows) => collection.insertMany(rows.map((row) => ({ _id: row.id, ...row }))),
  };
}
