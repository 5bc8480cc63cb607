import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { freePort } from "../../test/support/free-port.ts";
import { installPocketBase } from "../support/install.ts";
import type { Stage } from "../support/processes.ts";
import { fetchJson, type Product, products } from "../support/products.ts";
import type { Contender } from "./contender.ts";

const version = "0.40.6";
const createPath = "/api/collections/products/records";

const collection = {
  name: "products",
  type: "base",
  listRule: "",
  viewRule: "",
  createRule: "",
  fields: [
    { name: "name", type: "text", required: true },
    { name: "category", type: "text" },
    { name: "price", type: "number" },
    { name: "quantity", type: "number" },
    { name: "active", type: "bool" },
    { name: "created", type: "autodate", onCreate: true },
    { name: "updated", type: "autodate", onCreate: true, onUpdate: true },
  ],
  indexes: ["CREATE INDEX products_price ON products (price)"],
};

/** At its best: no request log, no access rules, and lists without a total. */
export async function startPocketBase(stage: Stage, count: number): Promise<Contender> {
  const command = [installPocketBase(version), "--dir=pocketbase", "--automigrate=false", "--dev=false"];
  const login = { identity: "bench@example.com", password: randomUUID() };
  const [binary = "", ...flags] = command;
  execFileSync(binary, [...flags, "superuser", "upsert", login.identity, login.password], {
    cwd: stage.folder,
  });
  const address = `127.0.0.1:${await freePort()}`;
  const url = `http://${address}`;
  const process = await stage.start([...command, "serve", `--http=${address}`], `${url}/api/health`);

  const { token } = await fetchJson<{ token: string }>(
    `${url}/api/collections/_superusers/auth-with-password`,
    login,
  );
  const headers = { authorization: token };
  const settings = { logs: { maxDays: 0 }, batch: { enabled: true, maxRequests: 1000, timeout: 120 } };
  await fetchJson(`${url}/api/settings`, settings, { method: "PATCH", headers });
  await fetchJson(`${url}/api/collections`, collection, { headers });
  for (let from = 0; from < count; from += 1000) {
    const requests = products(1000, from).map((body) => ({ method: "POST", url: createPath, body }));
    await fetchJson(`${url}/api/batch`, { requests });
  }

  return {
    name: `PocketBase ${version}`,
    durability: "WAL, synchronous=NORMAL: a power cut can lose answered writes; no history",
    process,
    url,
    createPath,
    getPath: (id) => `${createPath}/${id}`,
    listPath: (price) => `${createPath}?filter=price%3E${price}&sort=price&perPage=50&skipTotal=1`,
    createBody: (product) => product,
    productsIn: (answer: Product & { items?: Product[] }) => answer.items ?? [answer],
  };
}
