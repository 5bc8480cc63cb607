import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { freePort } from "../../test/support/free-port.ts";
import { installPlatformatic, node24 } from "../support/install.ts";
import type { Stage } from "../support/processes.ts";
import { type Product, products } from "../support/products.ts";
import type { Contender } from "./contender.ts";

const version = "3.67.0";

/** Makes the table and fills it, then starts the server. It runs beside Platformatic's own packages. */
const launcher = `
const [installed, port] = process.argv.slice(2);
const require = (await import("node:module")).createRequire(installed + "/");
const database = require("better-sqlite3")("platformatic.db");
database.exec(\`PRAGMA journal_mode = WAL;
  CREATE TABLE products (id INTEGER PRIMARY KEY, name TEXT NOT NULL, category TEXT, price REAL, quantity INTEGER,
    active INTEGER, created_at DATETIME, updated_at DATETIME);
  CREATE INDEX products_price ON products (price)\`);
database.prepare(\`INSERT INTO products SELECT key + 1, value ->> 'name', value ->> 'category', value ->> 'price',
  value ->> 'quantity', value ->> 'active', strftime('%FT%H:%M:%fZ'), strftime('%FT%H:%M:%fZ') FROM json_each(?)\`)
  .run(require("node:fs").readFileSync("products.json", "utf8"));
database.close();

const { create } = await import(require.resolve("@platformatic/db"));
const server = await create(process.cwd(), {
  server: { hostname: "127.0.0.1", port: Number(port), logger: { level: "warn" } },
  db: { connectionString: "sqlite://platformatic.db", graphql: false, events: false, autoTimestamp: true },
  watch: false,
});
await server.start({ listen: true });
`;

/** At its best: WAL, integer keys, and no request log, GraphQL or events. */
export async function startPlatformatic(stage: Stage, count: number): Promise<Contender> {
  writeFileSync(join(stage.folder, "products.json"), JSON.stringify(products(count)));
  writeFileSync(join(stage.folder, "platformatic.mjs"), launcher);
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const command = [node24(), "platformatic.mjs", installPlatformatic(version), String(port)];
  return {
    name: `Platformatic DB ${version}`,
    durability: "WAL, synchronous=NORMAL: a power cut can lose answered writes; no history",
    process: await stage.start(command, `${url}/products/1`),
    url,
    createPath: "/products/",
    getPath: (id) => `/products/${Number(id.slice(1)) + 1}`,
    listPath: (price) => `/products/?where.price.gt=${price}&orderby.price=asc&limit=50`,
    // On SQLite it has no booleans.
    createBody: (product) => ({ ...product, active: Number(product.active) }),
    productsIn: (answer: Product | Product[]) => [answer].flat(),
  };
}
