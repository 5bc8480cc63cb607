import { fromBinary, fromJson, toBinary, toJson } from "@bufbuild/protobuf";
import fc from "fast-check";
import { beforeAll, expect, it } from "vitest";
import { describeWithStores, newDatastore, type StoreKind } from "../support/datastores.ts";
import { grpcClient } from "../support/grpc.ts";
import { serveSpecs, type TestServer } from "../support/server.ts";
import { serviceOf } from "../support/specs.ts";
import { anyRecord, anySpec } from "./any-record.ts";
import { anyFilter, anyOrder } from "./query-model.ts";

const seed = Number(process.env.SEED ?? 1);
const scale = Number(process.env.RUNS ?? 1);

export function describeProperties(kind: StoreKind) {
  describeWithStores([kind], `a model with every type, on ${kind}`, () => properties(kind));
}

function properties(kind: StoreKind) {
  let server: TestServer;
  beforeAll(async () => {
    server = await serveSpecs([anySpec], ["--datastore", await newDatastore(kind)]);
  });

  it("filters, orders and pages as a plain in-memory model does", async () => {
    const records = fc
      .sample(anyRecord, { seed, numRuns: 40 })
      .map((record, n) => ({ ...record, id: `r${n}` }));
    await server.create("things", ...records);

    const pagesAgree = fc.asyncProperty(
      anyFilter(records),
      anyOrder,
      fc.integer({ min: 3, max: 30 }),
      async (filter, order, size) => {
        const query = { filter: filter.text, order_by: order.text, page_size: String(size), count: "true" };
        const expected = records.filter(filter.test).sort(order.compare);
        const ids = [];
        let page_token = "";
        do {
          const page = await server.ok("GET", `things?${new URLSearchParams({ ...query, page_token })}`);
          expect(page.total_size).toBe(expected.length);
          expect(page.payload).toHaveLength(Math.min(size, expected.length - ids.length));
          ids.push(...page.payload.map(({ id }) => id));
          page_token = page.next_page_token;
          expect(page_token === "").toBe(ids.length === expected.length);
        } while (page_token !== "");
        expect(ids).toEqual(expected.map(({ id }) => id));
      },
    );
    await fc.assert(pagesAgree, { seed, numRuns: 150 * scale });
  });

  it("gives back any valid record unchanged, over both protocols and in its history", async () => {
    const service = await serviceOf(anySpec);
    const thing = service.method.create.input.field.payload.message;
    const grpc = grpcClient(server.rpcAddress, service);

    const comesBack = fc.asyncProperty(anyRecord, fc.boolean(), async (record, overGrpc) => {
      const [{ id }] = overGrpc
        ? (await grpc.call("create", { username: "ann", payload: [fromJson(thing, record)] })).payload
        : await server.create("things", record);

      const stored = await server.get("things", id);
      expect(stored).toEqual({ ...record, id, record_info: expect.anything() });
      expect((await server.ok("GET", `things/${id}/history`)).changes[0].record).toEqual(stored);
      const [message] = (await grpc.call("retrieve", { id })).payload;
      // The wire rounds a float to 32 bits, so the expected message takes that way too.
      const expected = fromBinary(thing, toBinary(thing, fromJson(thing, stored)));
      expect(toJson(thing, message)).toEqual(toJson(thing, expected));
    });
    await fc.assert(comesBack, { seed, numRuns: 80 * scale });
  });
}
