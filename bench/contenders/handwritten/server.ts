// Fastify and grpc-js, giving the same answers as Diecast. Usage: node server.ts <datastore> <port> <gRPC port>
import { randomUUID } from "node:crypto";
import { fileURLToPath } from "node:url";
import {
  Server,
  ServerCredentials,
  type ServerUnaryCall,
  type ServiceDefinition,
  type sendUnaryData,
} from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";
import fastify from "fastify";
import type { Product } from "../../support/products.ts";
import { openTable, type Row } from "./tables.ts";

const [datastore = "", port, rpcPort] = process.argv.slice(2);
const table = await openTable(datastore);

function toRecord(row: Row, time: (text: string) => unknown, status: string | number): object {
  const { id, name, category, price, quantity, active, created, created_by, updated, updated_by, version } =
    row;
  const record_info = {
    created: time(created),
    created_by,
    updated: time(updated),
    updated_by,
    status,
    version,
  };
  return { record_info, id, name, category, price, quantity, active: Boolean(active) };
}

const asText = (text: string): string => text;
const answer = (rows: Row[]): object => ({
  request_id: randomUUID(),
  payload: rows.map((row) => toRecord(row, asText, "draft")),
});

const app = fastify();
app.get<{ Params: { id: string } }>("/api/v1/products/:id", async ({ params }, reply) => {
  const row = await table.get(params.id);
  return row ? answer([row]) : reply.code(404).send();
});
app.get<{ Querystring: { above: string } }>("/api/v1/products", async ({ query }) =>
  answer(await table.list(Number(query.above))),
);
app.post<{ Body: { username: string; payload: Product[] } }>("/api/v1/products", async ({ body }) => {
  const now = new Date().toISOString();
  const info = {
    created: now,
    created_by: body.username,
    updated: now,
    updated_by: body.username,
    version: 1,
  };
  const rows = body.payload.map((product) => ({ ...product, id: product.id ?? randomUUID(), ...info }));
  await table.insert(rows);
  return answer(rows);
});

function asTimestamp(text: string): object {
  const ms = Date.parse(text);
  return { seconds: Math.floor(ms / 1000), nanos: (ms % 1000) * 1e6 };
}

const definitions = loadSync(fileURLToPath(new URL("product.proto", import.meta.url)), { keepCase: true });
const grpc = new Server({ "grpc.enable_channelz": 0 });
grpc.addService(definitions["shop.ProductService"] as ServiceDefinition, {
  async Retrieve(
    { request }: ServerUnaryCall<{ id: string }, object>,
    reply: sendUnaryData<object>,
  ): Promise<void> {
    const row = await table.get(request.id);
    if (row) reply(null, { request_id: randomUUID(), payload: [toRecord(row, asTimestamp, 0)] });
    else reply({ code: 5 });
  },
});
grpc.bindAsync(`127.0.0.1:${rpcPort}`, ServerCredentials.createInsecure(), () =>
  app.listen({ host: "127.0.0.1", port: Number(port) }),
);
