import { beforeAll, describe, expect, it } from "vitest";
import { grpcClient, violationsOf } from "../support/grpc.ts";
import { serveSpecs, type TestServer } from "../support/server.ts";
import { serviceOf } from "../support/specs.ts";

const bag = {
  name: "Bag",
  fields: [
    { name: "any", type: "json" },
    { name: "count", type: "int32", min: 1 },
  ],
};
const nested = (depth: number) => "[".repeat(depth) + "]".repeat(depth);
const write = (payload: string) => `{"username": "ann", "payload": [${payload}]}`;

describe("the default limits", () => {
  let server: TestServer;
  let grpc: ReturnType<typeof grpcClient>;
  beforeAll(async () => {
    server = await serveSpecs([bag]);
    grpc = grpcClient(server.rpcAddress, await serviceOf(bag));
  });

  it.each([
    ["max-request-bytes", "POST", "bags", write(" ".repeat(16 * 1024 * 1024))],
    ["max-batch", "POST", "bags", write(Array(10_001).fill("{}").join())],
    ["max-depth", "POST", "bags", write(`{"any": ${nested(62)}}`)],
    ["max-depth", "POST", "bags", nested(1_000_000)],
    ["max-depth", "GET", `bags?filter=${"(".repeat(65)}count=1${")".repeat(65)}`, undefined],
    ["max-filter-bytes", "GET", `bags?filter=${"count=1+".repeat(1025)}`, undefined],
    ["max-filter-bytes", "GET", `bags?filter=${"x".repeat(100_000)}`, undefined],
  ])("refuses a request past %s by name (case %#)", async (limit, method, path, body) => {
    const response = await server.call(method, path, body);
    expect([response.status, response.body.message]).toEqual([400, expect.stringContaining(limit)]);
    expect(await server.ids("bags")).toEqual([]);
  });

  it.each([
    ["max-batch", Array(10_001).fill({})],
    ["max-depth", [{ any: JSON.parse(nested(70)) }]],
  ])("refuses a gRPC request past %s by name", async (limit, payload) => {
    const deepest = (value) => ({ kind: { case: "listValue", value: { values: value.map(deepest) } } });
    const records = payload.map(({ any }) => ({ any: any && deepest(any) }));
    await expect(grpc.call("create", { username: "ann", payload: records })).rejects.toMatchObject({
      code: 3,
      details: expect.stringContaining(limit),
    });
  });

  it("refuses bytes that are no request as the caller's fault", async () => {
    await expect(grpc.call("create", Uint8Array.of(0x22, 0x7f, 1))).rejects.toMatchObject({ code: 3 });
  });

  it("gets an error with thousands of bad fields through to a gRPC client", async () => {
    const error = await grpc
      .call("create", { username: "ann", payload: Array(3000).fill({ count: 0 }) })
      .catch((it) => it);
    expect(error.details).toMatch(/list \d+ of 3000 bad fields/);
    expect(violationsOf(error)[0].field).toBe("payload[0].count");
  });

  it("takes a request that is just within them", async () => {
    await server.ok(
      "POST",
      "bags",
      write([`{"id": "deep", "any": ${nested(61)}}`, ...Array(9_999).fill("{}")].join()),
    );
    expect(JSON.stringify((await server.get("bags", "deep")).any)).toBe(nested(61));
  });
});
