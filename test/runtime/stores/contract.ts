// What every store must do, whichever database is behind it.
import { describe, expect, it } from "vitest";
import { DuplicateError } from "../../../src/runtime/stores/store.ts";
import { valuesContract } from "./contract-values.ts";
import { close, itemsOf, modelWith, open, openItems, plenty } from "./support.ts";
import { field, version } from "./versions.ts";

const part = {
  name: "parts",
  type: "object",
  is_list: true,
  fields: [{ name: "codes", type: "string", is_list: true }],
};
const fields = [
  { name: "name", type: "string" },
  { name: "count", type: "int32" },
  { name: "email", type: "string", unique: true },
  { name: "price", type: "decimal", unique: true },
  { name: "tags", type: "string", is_list: true },
  { name: "extra", type: "json" },
  { name: "extras", type: "json", is_list: true },
  {
    name: "source",
    type: "object",
    fields: [
      { name: "vendor", type: "string" },
      { name: "place", type: "object", fields: [{ name: "city", type: "string" }] },
    ],
  },
  { name: "lines", type: "object", is_list: true, fields: [{ name: "sku", type: "string" }, part] },
];

export function storeContract(newDatastore: () => Promise<string>) {
  const fresh = async () => openItems(await newDatastore(), modelWith(fields));

  describe("values", () => valuesContract(newDatastore));

  it("tells absent from empty, at every depth", async () => {
    const items = await fresh();
    const records = [
      { id: "a" },
      { id: "b", name: "", count: 0, extra: null, source: {}, lines: [{}] },
      { id: "c", source: { place: {} }, lines: [{ sku: "", parts: [{}, { codes: ["x"] }] }] },
      { id: "d", extra: { "a.b": [1, null, { $gt: "" }], "": 1e300 }, extras: [null, [], "null", {}] },
    ];
    await items.create(...records);
    expect(await items.all()).toEqual(records);
    expect(await items.get("e")).toBeUndefined();

    const matches = {
      "name:*": ["b"],
      "extra:*": ["b", "d"],
      "extras:*": ["d"],
      "source:*": ["b", "c"],
      "source.place:*": ["c"],
      'source.vendor != "x"': ["b", "c"],
      "lines:*": ["b", "c"],
      "lines.sku:*": ["c"],
      "lines.parts:*": ["c"],
      "NOT lines.parts.codes:*": ["a", "b", "d"],
      'lines.parts.codes:"x"': ["c"],
    };
    for (const [filter, ids] of Object.entries(matches)) {
      expect([filter, await items.ids(filter), await items.count(filter)]).toEqual([filter, ids, ids.length]);
    }
  });

  it("keeps the sign of a zero, and finds it equal to the other", async () => {
    const items = await openItems(
      await newDatastore(),
      version([field(3, "size", "double", { unique: true })]),
    );
    await items.create({ id: "a", size: -0 });
    expect((await items.collection.get("a")).size).toBe(-0);
    expect(await items.ids("size = 0")).toEqual(["a"]);
    await expect(items.create({ id: "b", size: 0 })).rejects.toBeInstanceOf(DuplicateError);
  });

  it("matches wildcards, and takes every other character literally", async () => {
    const items = await fresh();
    const names = [
      "a_b",
      "axb",
      "5%",
      "55",
      "a.c",
      "abc",
      "[a]",
      "a?",
      "a\\",
      "Ann",
      "ann",
      "x\ny",
      "y\n",
      "(a|b)$",
    ];
    await items.create(...names.map((name) => ({ id: name, name, tags: [name] })));
    const matches = {
      "a_b*": ["a_b"],
      "5%*": ["5%"],
      "a.*": ["a.c"],
      "[a]*": ["[a]"],
      "*?": ["a?"],
      "*\\": ["a\\"],
      "an*": ["ann"],
      "x*y": ["x\ny"],
      "*y": ["x\ny"],
      "a*b*": ["a_b", "abc", "axb"],
      "(a|*$": ["(a|b)$"],
      "5*5*5": [],
    };
    for (const [pattern, ids] of Object.entries(matches)) {
      for (const left of ["name = ", "tags:"]) {
        expect([pattern, await items.ids(left + JSON.stringify(pattern))]).toEqual([pattern, ids]);
      }
    }
  });

  it("orders by several fields, each its own way", async () => {
    const items = await fresh();
    await items.create(
      { id: "a", count: 1 },
      { id: "b", count: 1, name: "x" },
      { id: "c", count: 2 },
      { id: "d" },
    );
    expect(await items.ids("", "count, name desc")).toEqual(["d", "b", "a", "c"]);
    expect(await items.ids("", "count desc, name")).toEqual(["c", "a", "b", "d"]);
  });

  it("gives each of many reads at once its own record, large, small or missing", async () => {
    const items = await fresh();
    const names = Array.from({ length: 50 }, (_, n) =>
      n % 7 === 0 ? undefined : "x".repeat(n % 10 ? n : 70_000),
    );
    await items.create(...names.flatMap((name, n) => (name ? { id: `"{${n}},`, name } : [])));
    const found = await Promise.all([...names.keys(), 1].map((n) => items.get(`"{${n}},`)));
    expect(found.map((record) => record?.name)).toEqual([...names, "x"]);
  });

  it("keeps answering a query that is asked often, with other values", async () => {
    const items = await fresh();
    await items.create(...Array.from({ length: 40 }, (_, count) => ({ id: `n${count}`, count })));
    for (let count = 0; count < 39; count++) {
      const page = await items.find(`count > ${count}`, "count", { count: 1, bytes: 1000 });
      expect([page.items[0].id, page.more]).toEqual([`n${count + 1}`, count < 38]);
    }
  });

  it("stops at the allowance, and says whether there is more", async () => {
    const items = await fresh();
    const [{ encoded }] = await items.create({ id: "a" }, { id: "b" }, { id: "c" });
    const read = async (count: number, bytes: number) => {
      const slice = await items.find("", "", { count, bytes });
      return [slice.items.length, slice.bytes / encoded.length, slice.more];
    };
    expect(await read(2, 1000)).toEqual([2, 2, true]);
    expect(await read(3, 1000)).toEqual([3, 3, false]);
    expect(await read(0, 1000)).toEqual([0, 0, true]);
    expect(await read(3, 0)).toEqual([0, 0, true]);
    expect(await read(3, encoded.length + 1)).toEqual([2, 2, true]);
  });

  it("replaces a record whole, and keeps its history after a delete", async () => {
    const items = await fresh();
    const first = { id: "a", name: "x", tags: ["t"], source: { vendor: "v" }, lines: [{ sku: "s" }] };
    await items.create(first, { id: "b" });
    await items.update({ id: "a", count: 1 });
    expect(await items.get("a")).toEqual({ id: "a", count: 1 });
    await items.delete({ id: "a", count: 1 });
    expect(await items.ids()).toEqual(["b"]);
    expect(await items.history("a")).toEqual([
      ["create", first],
      ["update", { id: "a", count: 1 }],
      ["delete", { id: "a", count: 1 }],
    ]);

    const page = await items.collection.history("a", undefined, { ...plenty, count: 2 });
    const rest = await items.collection.history("a", page.items[1].cursor, plenty);
    expect([page.more, rest.more, rest.items.map(({ action }) => action)]).toEqual([true, false, ["delete"]]);
  });

  it("keeps who made a change, and when to the nanosecond", async () => {
    const items = await fresh();
    const time = { $typeName: "google.protobuf.Timestamp", seconds: 1769851800n, nanos: 123456789 };
    await items.collection.write([], () => [
      { ...items.draft("create", { id: "a" }, time), username: "Zoë" },
    ]);
    const { items: changes } = await items.collection.history("a", undefined, plenty);
    expect(changes).toMatchObject([{ username: "Zoë", time }]);
  });

  it.each([
    ["a stored id", [{ id: "c" }, { id: "a" }], 1, "id"],
    ["an id twice", [{ id: "c" }, { id: "d" }, { id: "c" }], 2, "id"],
    ["a stored unique value", [{ id: "c" }, { id: "d", email: "a@x" }], 1, "email"],
    [
      "a unique value twice",
      [
        { id: "c", email: "" },
        { id: "d", email: "" },
      ],
      1,
      "email",
    ],
    ["an equal decimal", [{ id: "c", price: "1.500" }], 0, "price"],
  ])("writes nothing of a batch with %s, and names the write", async (_, batch, index, name) => {
    const items = await fresh();
    await items.create({ id: "a", email: "a@x", price: "1.5" }, { id: "b" }, { id: "b2" });
    const error = await items.create(...batch).catch((it) => it);
    expect(error).toBeInstanceOf(DuplicateError);
    expect([error.index, error.fields.map(({ path }) => path)]).toEqual([index, [name]]);
    expect(await items.ids()).toEqual(["a", "b", "b2"]);
    expect(await items.history("c")).toEqual([]);
  });

  it("checks uniqueness write by write, in the batch's order", async () => {
    const items = await fresh();
    await items.create({ id: "a", email: "1" }, { id: "b", email: "2" });
    await expect(items.update({ id: "b", email: "1" }, { id: "a", email: "3" })).rejects.toMatchObject({
      index: 0,
    });
    await items.update({ id: "a", email: "3" }, { id: "b", email: "1" });
    await items.delete({ id: "a" });
    await items.create({ id: "a", email: "3" });
    expect(await items.ids("", "email")).toEqual(["b", "a"]);
  });

  it("holds key fields unique together, even at their longest", async () => {
    const key = ["a", "b", "c", "d"].map((name) => ({ name, type: "string", is_key: true }));
    const items = await openItems(await newDatastore(), modelWith(key));
    const noise = () => Buffer.from(crypto.getRandomValues(new Uint8Array(768))).toString("base64");
    const values = { a: noise(), b: noise(), c: noise(), d: noise() };
    await items.create({ id: noise(), ...values }, { id: "2", ...values, d: "" });
    await items.create({ id: "3", a: "x", b: "", c: "", d: "" }, { id: "4", a: "", b: "x", c: "", d: "" });
    const error = await items.create({ id: "5", ...values }).catch((it) => it);
    expect(error.fields.map(({ path }) => path)).toEqual(["a", "b", "c", "d"]);
  });

  it("writes nothing when the decision throws, and passes its error on", async () => {
    const items = await fresh();
    const refusal = new Error("no");
    const refused = items.collection.write(["a"], () => {
      throw refusal;
    });
    await expect(refused).rejects.toBe(refusal);
    await items.create({ id: "a" });
    expect(await items.history("a")).toHaveLength(1);
  });

  it("loses no update among concurrent writers on two connections, and fails only the bad ones", async () => {
    const datastore = await newDatastore();
    const replicas = [
      await openItems(datastore, modelWith(fields)),
      await openItems(datastore, modelWith(fields)),
    ];
    await replicas[0].create({ id: "n", count: 0 });
    const results = await Promise.allSettled(
      Array.from({ length: 60 }, (_, turn) => {
        const { collection, draft } = replicas[turn % 2];
        return collection.write(["n"], (current) => [
          draft("update", { id: "n", count: current.get("n").count + 1 }),
          draft("create", { id: turn % 3 === 0 ? "n" : `by-${turn}` }),
        ]);
      }),
    );
    expect(results.map(({ status }) => status === "rejected")).toEqual(
      results.map((_, turn) => turn % 3 === 0),
    );
    expect((await replicas[1].history("n")).map(([, { count }]) => count)).toEqual([...Array(41).keys()]);
    expect(await replicas[1].count()).toBe(41);
  });

  it("holds a record of 4 MiB, and a batch of 10,000", async () => {
    const items = await fresh();
    const large = { id: "large", name: "\u0001".repeat(2_000_000), tags: ["\u0001".repeat(2_190_000)] };
    await items.create(large);
    expect((await items.get("large")).tags[0] === large.tags[0]).toBe(true);
    await items.create(...Array.from({ length: 10_000 }, (_, count) => ({ id: `${count}`, count })));
    expect(await items.count("count >= 0")).toBe(10_000);
  });

  it("keeps models apart, and keeps them over a restart", async () => {
    const datastore = await newDatastore();
    const models = await Promise.all(
      ["A", "B"].map((end) =>
        modelWith([{ name: "name", type: "string" }], { name: `L${"o".repeat(63)}ng${end}` }),
      ),
    );
    const first = await open(datastore);
    await first.prepare(models);
    await itemsOf(first, models[0]).create({ id: "a", name: "first" });
    await itemsOf(first, models[1]).create({ id: "a", name: "second" });
    await first.ping();
    await close(first);

    const again = await openItems(datastore, models[1]);
    expect(await again.all()).toEqual([{ id: "a", name: "second" }]);
  });
}
