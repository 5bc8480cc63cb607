import { expect, it } from "vitest";
import { field, filled } from "./versions.ts";

const sides = (...values: string[]) => field(7, "sides", "enum", { list: true, values });
const nested = (...more: object[]) => [
  field(4, "source", "object", { fields: [field(1, "vendor"), ...more] }),
  field(5, "lines", "object", { list: true, fields: [field(1, "sku"), ...more] }),
];
const before = [field(3, "name"), ...nested(), field(6, "size", "int32"), sides("buy")];
const after = [
  field(3, "title"),
  ...nested(field(2, "note")),
  field(6, "size", "int64"),
  sides("buy", "sell"),
  field(8, "extra"),
];

const lines = ["a", "b", "c"].map((sku) => ({ sku, note: `on ${sku}` }));
const full = {
  id: "r",
  title: "x",
  source: { vendor: "v", note: "n" },
  lines,
  size: "3000000000",
  sides: ["sell"],
  extra: "e",
};
const seen = { id: "r", name: "x", source: { vendor: "v" }, lines: lines.map(({ sku }) => ({ sku })) };

export function oldReplicaContract(newDatastore: () => Promise<string>) {
  async function replicas() {
    const { old, upgrade } = await filled(await newDatastore(), before, []);
    const current = await upgrade(after);
    await current.create(full);
    return { old, current };
  }

  it("reads and queries what it knows, and keeps all else in the record and its history", async () => {
    const { old, current } = await replicas();
    expect([await old.get("r"), await old.history("r")]).toEqual([seen, [["create", seen]]]);
    expect(await old.ids('name = "x" size > 5 lines.sku:"b"', "size")).toEqual(["r"]);

    await old.update({ ...seen, name: "y", source: {}, sides: ["buy"] });
    const updated = { ...full, title: "y", source: { note: "n" }, sides: ["buy", "sell"] };
    expect(await current.get("r")).toEqual(updated);
    expect(await current.ids('extra = "e" source.note = "n" lines.note:"on b" sides:sell size > 5')).toEqual([
      "r",
    ]);

    await old.create({ id: "s", size: 7 });
    expect(await current.ids("size = 7")).toEqual(["s"]);
    await old.delete(await old.get("r"));
    expect((await current.history("r")).slice(1)).toEqual([
      ["update", updated],
      ["delete", updated],
    ]);
  });

  it("keeps the new fields of a list's items through moves, edits, additions and removals", async () => {
    const { old, current } = await replicas();
    const write = async (...skus: string[]) => {
      await old.update({ ...seen, lines: skus.map((sku) => ({ sku })) });
      return (await current.get("r")).lines.map(({ sku, note }) => `${sku} ${note}`);
    };
    expect(await write("c", "a", "b")).toEqual(["c on c", "a on a", "b on b"]);
    expect(await write("c", "A", "b")).toEqual(["c on c", "A on a", "b on b"]);
    expect(await write("new", "c", "A", "b")).toEqual(["new undefined", "c on c", "A on a", "b on b"]);
    expect(await write("A", "b")).toEqual(["A on a", "b on b"]);
    await expect(write("B")).rejects.toThrow("cannot both edit items and change their number");
    expect((await current.get("r")).lines).toHaveLength(2);
  });

  it("refuses a write that the latest model would drop or forbid", async () => {
    const { old, upgrade } = await filled(await newDatastore(), before, []);
    const current = await upgrade([
      field(3, "name", "string", { required: true, max: "3" }),
      field(6, "size", "uint32"),
    ]);
    const refused = [
      [{}, '"name" is required'],
      [{ name: "long" }, "at most 3"],
      [{ name: "x", size: -1 }, '"size" now expects'],
      [{ name: "x", source: {} }, '"source" was removed'],
    ];
    for (const [values, message] of refused) {
      await expect(old.create({ id: "a", ...values })).rejects.toMatchObject({
        status: "FAILED_PRECONDITION",
        message: expect.stringContaining(message),
      });
    }
    await expect(old.ids("source:*")).rejects.toThrow('"source" was removed');
    await old.create({ id: "a", name: "x", size: 1 });
    expect(await current.all()).toEqual([{ id: "a", name: "x", size: 1 }]);
  });
}
