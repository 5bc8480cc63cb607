// The same work for several servers: their answers are checked, then they take turns under load.
import { deepStrictEqual, ok } from "node:assert";
import { promisify } from "node:util";
import { Client, credentials } from "@grpc/grpc-js";
import type { Contender } from "../contenders/contender.ts";
import { printTable } from "./figures.ts";
import { inRounds, loadGrpc, loadRest, type RestLoad, type Result } from "./load.ts";
import type { Stage } from "./processes.ts";
import { fetchJson, type Product, product, products } from "./products.ts";

export const recordCount = 100_000;
const clients = 64;
const { id: _id, ...newProduct } = product(7);

/** Requests are spread over all the records, so that no server can live off one cached answer. */
const spread = Array.from({ length: 20_000 }, (_, n) => product((n * 7_717) % recordCount));

export const restWork = {
  get: ({ url, getPath }: Contender): RestLoad => ({ url, paths: spread.map(({ id }) => getPath(id)) }),
  list: ({ url, listPath }: Contender): RestLoad => ({
    url,
    paths: spread.map(({ price }) => listPath(Math.min(price, 990))),
  }),
  create: ({ url, createPath, createBody }: Contender): RestLoad => ({
    url,
    paths: [createPath],
    body: createBody(newProduct),
  }),
};

export type Work = keyof typeof restWork | "grpc";

export const titles: Record<Work, string> = {
  get: "REST get by id",
  list: "REST list of 50",
  grpc: "gRPC get by id",
  create: "REST create",
};

async function checkAnswers({
  url,
  getPath,
  listPath,
  createPath,
  createBody,
  productsIn,
}: Contender): Promise<void> {
  const essence = ({ name, category, price, quantity, active }: Omit<Product, "id">): unknown[] => [
    name,
    category,
    Number(price),
    quantity,
    Boolean(active),
  ];
  const ask = async (path: string, body?: object): Promise<unknown[]> =>
    productsIn(await fetchJson(url + path, body)).map(essence);
  const cheapest = products(recordCount)
    .filter(({ price }) => price > 500)
    .sort((a, b) => a.price - b.price);
  deepStrictEqual(await ask(getPath(product(42).id)), [essence(product(42))]);
  deepStrictEqual(await ask(listPath(500)), cheapest.slice(0, 50).map(essence));
  deepStrictEqual(await ask(createPath, createBody(newProduct)), [essence(newProduct)]);
}

async function grpcLoad(
  { rpcUrl = "" }: Contender,
  { folder }: Stage,
): Promise<(seconds: number) => Promise<Result>> {
  const path = "/shop.ProductService/Retrieve";
  const { id, name } = product(42);
  const message = Buffer.concat([Uint8Array.of((3 << 3) | 2, id.length), Buffer.from(id)]);
  const client = new Client(new URL(rpcUrl).host, credentials.createInsecure(), {
    "grpc.enable_http_proxy": 0,
  });
  const same = (bytes: Buffer): Buffer => bytes;
  const call = (done: (error: Error | null, answer?: Buffer) => void): unknown =>
    client.makeUnaryRequest(path, same, same, message, done);
  const answer = (await promisify(call)()) as Buffer;
  client.close();
  ok(answer.includes(name));
  return (seconds) => loadGrpc({ url: rpcUrl + path, message }, { seconds, clients, folder }, answer.length);
}

/** Prints the table, and returns each work's rates in the contenders' order. Any error is a failure. */
export async function race(stage: Stage, contenders: readonly Contender[]): Promise<Record<Work, number[]>> {
  for (const contender of contenders) await checkAnswers(contender);
  const rates: Record<Work, number[]> = { get: [], list: [], grpc: [], create: [] };
  const rows: (string | number)[][] = [];
  let errors = 0;
  // Creates come last, because they change what the lists would find.
  for (const work of ["get", "list", "grpc", "create"] as const) {
    const running = contenders.filter(({ rpcUrl }) => work !== "grpc" || rpcUrl);
    const loads = running.map(async (it) => {
      if (work === "grpc") return grpcLoad(it, stage);
      return (seconds: number): Promise<Result> =>
        loadRest(restWork[work](it), { seconds, clients, folder: stage.folder });
    });
    const results = await inRounds(await Promise.all(loads));
    rates[work] = results.map(({ rate }) => rate);
    rows.push(
      ...results.map((it, index) => [titles[work], running[index]?.name ?? "", it.rate, it.p99Ms, it.errors]),
    );
    errors += results.reduce((sum, it) => sum + it.errors, 0);
  }
  printTable([["Work", "Server", "A second", "p99, ms", "Errors"], ...rows]);
  printTable([
    ["Server", "Peak memory, MB", "Durability"],
    ...contenders.map((it) => [it.name, it.process.memory().peak, it.durability]),
  ]);
  if (errors > 0) throw new Error(`${errors} requests failed.`);
  return rates;
}
