import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { openEvents } from "../support/events.ts";
import { grpcClient, violationsOf } from "../support/grpc.ts";
import { badFields, restClient } from "../support/rest.ts";
import { examples, serviceOf } from "../support/specs.ts";

let tickets = 0;
const trade = (fields = {}) => ({ book: "b", ticket: String(++tickets), side: "buy", ...fields });
const by = (username: string, ...payload: object[]) => ({ username, payload });

/** What any server of examples/trade.yaml must do, however it was made. */
export function tradeScenarios(target: () => { httpUrl: string; rpcAddress: string }) {
  let rest: ReturnType<typeof restClient>;
  let grpc: ReturnType<typeof grpcClient>;
  beforeAll(async () => {
    const service = await serviceOf(join(examples, "trade.yaml"));
    rest = restClient(target().httpUrl);
    grpc = grpcClient(target().rpcAddress, service);
  });
  const history = async (id: string) => (await rest.ok("GET", `trades/${id}/history`)).changes;

  it("creates a record with an id, defaults and its bookkeeping", async () => {
    const response = await rest.ok("POST", "trades", { request_id: "r-1", ...by("ann", trade()) });
    const [created] = response.payload;
    expect(response.request_id).toBe("r-1");
    expect(created).toMatchObject({ currency: "EUR", labels: [] });
    expect(created.id).toMatch(/^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/);
    expect(created.record_info).toMatchObject({ created_by: "ann", status: "draft", version: 1 });
    expect(await rest.get("trades", created.id)).toEqual(created);
  });

  it("takes the writer and the time of a new record from record_info, if they are there", async () => {
    const record_info = { created: "2001-02-03T04:05:06Z", created_by: "bob", status: "active" };
    const { payload } = await rest.ok("POST", "trades", { payload: [trade({ record_info })] });
    expect(payload[0].record_info).toMatchObject(record_info);
  });

  it.each([
    ["POST", "trades"],
    ["PUT", "trades/x"],
    ["PATCH", "trades/x"],
    ["DELETE", "trades/x"],
  ])("refuses %s %s without a writer", async (method, path) => {
    const response = await rest.call(method, path, { payload: [trade()] });
    expect([response.status, badFields(response)]).toEqual([400, ["username"]]);
  });

  it("names every bad field at once, alike on both protocols", async () => {
    const request = by("ann", trade(), {
      amount: "-1",
      currency: "euro",
      settles_on: "2026-02-30",
      source: {},
    });
    const fields = ["source.vendor", "book", "ticket", "side", "amount", "currency", "settles_on"];
    const response = await rest.call("POST", "trades", request);
    expect(response.status).toBe(400);
    expect(response.body).toMatchObject({ code: 3, error: "INVALID_ARGUMENT" });
    expect(badFields(response).sort()).toEqual(fields.sort().map((field) => `payload[1].${field}`));

    const error = await grpc.json("create", request).catch((it) => it);
    expect(error.code).toBe(3);
    expect(
      violationsOf(error)
        .map(({ field }) => field)
        .sort(),
    ).toEqual(badFields(response).sort());
  });

  it("replaces a record, keeping what never changes and its status", async () => {
    const [before] = await rest.create("trades", trade({ amount: "1", record_info: { status: "active" } }));
    const record_info = { created: "1999-01-01T00:00:00Z", created_by: "eve", updated_by: "eve" };
    const sent = trade({ record_info, labels: ["x"] });
    const [after] = (await rest.ok("PUT", `trades/${before.id}`, by("bob", sent))).payload;
    expect(after).toEqual({ ...sent, id: before.id, currency: "EUR", record_info: expect.anything() });
    expect(after.record_info).toEqual({
      ...before.record_info,
      updated: expect.any(String),
      updated_by: "bob",
      version: 2,
    });
  });

  it("patches the keys that were sent, and clears with null", async () => {
    const source = { vendor: "v", filename: "f" };
    const [{ id }] = await rest.create("trades", trade({ source, amount: "1.50", labels: ["a"] }));
    await rest.ok("PATCH", `trades/${id}`, by("bob", { amount: null, source: { filename: "g" } }));
    const stored = await rest.get("trades", id);
    expect(stored).toMatchObject({ source: { vendor: "v", filename: "g" }, labels: ["a"] });
    expect(stored).not.toHaveProperty("amount");

    const refused = await rest.call("PATCH", `trades/${id}`, by("bob", { side: null }));
    expect(badFields(refused)).toEqual(["payload[0].side"]);
  });

  it("patches over gRPC the fields that are set, or those in the mask", async () => {
    const [{ id }] = await rest.create("trades", trade({ amount: "1", labels: ["a"] }));
    const set = await grpc.json("patch", { id, ...by("bob", { side: "sell" }) });
    expect(set.payload[0]).toMatchObject({ side: "sell", amount: "1", labels: ["a"] });
    const masked = await grpc.json("patch", {
      id,
      update_mask: "labels,amount",
      ...by("bob", { amount: "2", side: "buy" }),
    });
    expect(masked.payload[0]).toMatchObject({ side: "sell", amount: "2" });
    expect(masked.payload[0].labels).toBeUndefined();
  });

  it.each(["PUT", "PATCH", "DELETE"])("refuses a %s with a stale version", async (method) => {
    const [record] = await rest.create("trades", trade());
    await rest.ok("PUT", "trades", by("bob", record));
    const response = await rest.call(method, `trades/${record.id}`, by("eve", record));
    expect([response.status, response.body.error]).toEqual([409, "ABORTED"]);
    expect(await history(record.id)).toHaveLength(2);
  });

  it("deletes by id or by payload, and the history outlives the record", async () => {
    const [a, b, c] = await rest.create("trades", trade(), trade(), trade());
    await rest.ok("PATCH", `trades/${a.id}`, by("bob", { amount: "5" }));
    expect((await rest.ok("DELETE", `trades/${a.id}?username=cy`)).deleted).toBe(1);
    expect((await rest.ok("DELETE", "trades", by("cy", { id: b.id }, { id: c.id }))).deleted).toBe(2);

    expect((await rest.call("GET", `trades/${a.id}`)).status).toBe(404);
    const changes = await history(a.id);
    expect(changes.map((it) => [it.action, it.username, it.record.amount])).toEqual([
      ["create", "ann", undefined],
      ["update", "bob", "5"],
      ["delete", "cy", "5"],
    ]);
    const first = await rest.ok("GET", `trades/${a.id}/history?page_size=2`);
    const second = await grpc.json("history", { id: a.id, page_token: first.next_page_token });
    expect([...first.changes, ...second.changes].map((it) => it.cursor)).toEqual(
      changes.map((it) => it.cursor),
    );
  });

  it.each([
    ["GET", "trades/nobody", undefined],
    ["GET", "trades/nobody/history", undefined],
    ["PUT", "trades/nobody", by("ann", trade())],
    ["PATCH", "trades/nobody", by("ann", { amount: "1" })],
    ["DELETE", "trades/nobody?username=ann", undefined],
  ])("answers %s %s with NOT_FOUND", async (method, path, body) => {
    const response = await rest.call(method, path, body);
    expect([response.status, response.body.code]).toEqual([404, 5]);
  });

  it("writes all of a batch, with its history, or nothing", async () => {
    const [taken, other] = await rest.create("trades", trade(), trade());
    const fresh = trade({ id: "fresh" });
    const attempts = [
      ["POST", [fresh, trade({ id: taken.id })], "ALREADY_EXISTS"],
      ["POST", [fresh, trade({ ticket: taken.ticket })], "ALREADY_EXISTS"],
      ["POST", [fresh, trade({ id: "fresh" })], "ALREADY_EXISTS"],
      ["PUT", [{ ...taken, amount: "9" }, fresh], "NOT_FOUND"],
      [
        "PUT",
        [
          { ...taken, amount: "9" },
          { ...other, ticket: taken.ticket },
        ],
        "ALREADY_EXISTS",
      ],
      ["DELETE", [taken, fresh], "NOT_FOUND"],
    ] as const;
    for (const [method, payload, error] of attempts) {
      expect((await rest.call(method, "trades", by("bob", ...payload))).body.error).toBe(error);
    }
    expect((await rest.call("GET", "trades/fresh/history")).status).toBe(404);
    expect(await rest.get("trades", taken.id)).toEqual(taken);
    expect(await history(taken.id)).toHaveLength(1);
  });

  it("filters, orders, counts and pages", async () => {
    const amounts = ["10", "9.5", undefined, "100.00", "0"];
    await rest.create("trades", ...amounts.map((amount) => trade({ book: "paged", amount })));
    const query = { filter: 'book = "paged"', order_by: "amount desc", page_size: 2, count: true };
    const pages = [await grpc.json("retrieve", query)];
    while (pages.at(-1).next_page_token) {
      pages.push(await grpc.json("retrieve", { ...query, page_token: pages.at(-1).next_page_token }));
    }
    expect(pages.map((page) => page.total_size)).toEqual([5, 5, 5]);
    expect(pages.map((page) => page.payload.map((it) => it.amount))).toEqual([
      ["100.00", "10"],
      ["9.5", "0"],
      [undefined],
    ]);
  });

  it("gives 100 records by default, and never more than 1,000", async () => {
    const ids = (await rest.create("trades", ...Array.from({ length: 1001 }, () => trade()))).map(
      ({ id }) => id,
    );
    expect(ids, "made-up ids rise").toEqual(ids.toSorted());
    expect(await rest.ids("trades")).toHaveLength(100);
    expect(await rest.ids("trades", { page_size: "5000" })).toHaveLength(1000);
  });

  it("creates, replaces, reads and deletes over gRPC", async () => {
    const { request_id, payload } = await grpc.json("create", by("ann", trade({ id: "by-grpc" })));
    expect(request_id).not.toBe("");
    await grpc.json("update", by("ann", { ...payload[0], amount: "3.10" }));
    expect((await grpc.json("retrieve", { id: "by-grpc" })).payload[0].amount).toBe("3.10");
    expect((await grpc.json("delete", { username: "ann", id: "by-grpc" })).deleted).toBe(1);
    await expect(grpc.json("retrieve", { id: "by-grpc" })).rejects.toMatchObject({ code: 5 });
  });

  it("streams changes from now on", async () => {
    const events = await openEvents(`${target().httpUrl}/api/v1/trades:watch`);
    const [record] = await rest.create("trades", trade());
    expect(await events.take(1)).toEqual(await history(record.id));
    events.close();
  });
}
