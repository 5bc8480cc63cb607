import { join } from "node:path";
import { expect, it } from "vitest";
import { compareSpecs } from "../../src/spec/compatibility.ts";
import { loadSpecs } from "../../src/spec/load-specs.ts";
import { tempDir } from "../support/files.ts";
import { diecast } from "../support/run.ts";

const text = (fields: object[], rest = {}) => JSON.stringify({ name: "Item", fields, ...rest });
const load = (content: string) => loadSpecs([tempDir({ "spec.json": content })])[0].spec;
const all = ["grpc", "json", "data"];
const sides = { type: "enum", values: ["buy", "sell"] };

it("says of each change to a field whom it breaks", async () => {
  const cases = [
    [undefined, {}, []],
    [undefined, { required: true }, all],
    [undefined, { required: true, default: "x" }, ["data"]],
    [{}, undefined, all],
    [{}, { name: "renamed" }, ["json"]],
    [{}, { index: true }, []],
    [{}, { unique: true }, all],
    [{}, { pattern: "a" }, all],
    [{}, { is_list: true }, ["grpc", "json"]],
    [{ required: true, unique: true, max: 5 }, { max: 10 }, []],
    [{ type: "decimal", min: 9 }, { type: "decimal", min: 10 }, all],
    [{ type: "int32", min: 0 }, { type: "int64", min: 0 }, ["json"]],
    [{ type: "int64" }, { type: "int32" }, all],
    [{ type: "float" }, { type: "double" }, ["grpc"]],
    [{ type: "date" }, {}, []],
    [sides, { ...sides, values: ["buy", "sell", "hold"] }, []],
    [sides, { ...sides, values: ["bid", "sell"] }, ["json"]],
    [sides, { ...sides, values: ["buy"] }, all],
  ];
  const side = (which: number) =>
    cases.flatMap((it, at) =>
      it[which] ? [{ name: `f${at}`, type: "string", sequence: at + 3, ...it[which] }] : [],
    );
  const changes = await compareSpecs(load(text(side(0))), load(text(side(1))));
  const verdicts = cases.map(([, after], at) => {
    const own = changes.filter(({ path }) => path === (after?.name ?? `f${at}`));
    return own.length === 0 ? "unseen" : [...new Set(own.flatMap(({ breaks }) => breaks))];
  });
  expect(verdicts).toEqual(cases.map(([, , breaks]) => breaks));
});

const name = { name: "name", type: "string" };

it.each([
  [
    "reordered values",
    text([{ name: "side", ...sides }]),
    text([{ name: "side", ...sides, values: ["sell", "buy"] }]),
    [all],
  ],
  ["a field put first", text([name]), text([{ name: "first", type: "string" }, name]), [all]],
  [
    "a reserved number",
    text([name], { reserved: [4] }),
    text([name, { name: "b", type: "bool" }]),
    [["grpc", "data"]],
  ],
  [
    "the service",
    text([name]),
    text([name], { package: "shop", plural: "things", delete: false }),
    [["grpc", "data"], ["json"], ["grpc", "json"]],
  ],
])("finds the break in %s", async (_, before, after, breaks) => {
  expect((await compareSpecs(load(before), load(after))).map((change) => change.breaks)).toEqual(breaks);
});

it("exits with 0 for a safe change and with 3 for a break", async () => {
  const folder = tempDir({
    "old.json": text([name]),
    "new.json": text([name, { name: "size", type: "int32" }]),
  });
  const check = (spec: string, old: string) =>
    diecast(["check", join(folder, spec), "--against", join(folder, old)]);
  const [safe, breaking] = await Promise.all([check("new.json", "old.json"), check("old.json", "new.json")]);
  expect([safe.code, breaking.code]).toEqual([0, 3]);
  expect(safe.stdout).toContain("This change is safe for gRPC clients, JSON clients and stored data.");
  expect(breaking.stdout).toContain('breaking  "size" is removed.');
  expect(breaking.stderr).toContain("breaks gRPC clients, JSON clients and stored data");
});
