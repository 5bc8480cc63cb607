import fc from "fast-check";
import { beforeAll, expect, it } from "vitest";
import { typeNames } from "../../src/spec/spec-types.ts";
import { serveSpecs, type TestServer } from "../support/server.ts";
import { collectionAt } from "./support.ts";

const awkward = [
  ...[
    "",
    " ",
    " a ",
    "a\r\nb",
    "a\n",
    "\r",
    "\t",
    '"',
    "a,b",
    " a, b ",
    "a;b",
    "\uFEFFa",
    "\u0001",
    "\uFFFE",
    "\u2028",
  ],
  ...["=1+1", "+1", "-", "-5", "@a", " =1", "'", "'=1", "'-5", "''+", "'t Hooft", "_x000D_", "_x005F_x0041_"],
  ...["007", "1,5", "N/A", "null", "TRUE", "{}", "[]", "01/02/2024", "id", "Total", "<a>&amp;", "sep=;"],
];
const text = fc.oneof(
  fc.constantFrom(...awkward),
  fc.array(fc.constantFrom(...awkward), { maxLength: 3 }).map((parts) => parts.join("")),
  fc.string({ unit: "binary" }).map((it) => it.replaceAll("\0", "")),
);
const digits = (most: number) =>
  fc.string({ unit: fc.constantFrom(..."0019"), minLength: 1, maxLength: most });
const moment = fc.date({ min: new Date("0001-01-01Z"), max: new Date("9999-12-31Z"), noInvalidDate: true });
const finite = (value: number) => (Number.isFinite(value) ? value : String(value));

function valuesOf(type: string) {
  if (/32|64/.test(type)) {
    const bits = BigInt(type.slice(-2));
    const min = /^(u|fixed)/.test(type) ? 0n : -(2n ** (bits - 1n));
    const any = fc.oneof(fc.bigInt({ min, max: min + 2n ** bits - 1n }), fc.bigInt({ min: 0n, max: 2000n }));
    return any.map(bits === 32n ? Number : String);
  }
  return {
    string: text,
    bool: fc.boolean(),
    bytes: fc.oneof(fc.base64String(), fc.constantFrom("", "null", "+w==", "1234")),
    float: fc.float().map(finite),
    double: fc.oneof(fc.double(), fc.constantFrom(1.234, 0.1 + 0.2, 1e21, 1e-7)).map(finite),
    decimal: fc
      .tuple(fc.constantFrom("", "-"), digits(17), fc.option(digits(17), { freq: 3 }))
      .map(([sign, whole, fraction]) => sign + whole + (fraction ? `.${fraction}` : "")),
    date: fc.oneof(
      moment.map((it) => it.toISOString().slice(0, 10)),
      fc.constantFrom("1900-02-28", "1900-03-01", "9999-12-31"),
    ),
    timestamp: fc.tuple(moment, digits(6)).map(([it, more]) => it.toISOString().replace("Z", `${more}Z`)),
    enum: fc.constantFrom("none", "NA", "yes"),
    json: fc.oneof(text, fc.jsonValue({ maxDepth: 2 })),
    object: fc.record(
      {
        note: text,
        tags: fc.array(text, { maxLength: 1 }),
        inner: fc.record({ count: fc.nat() }, { requiredKeys: [] }),
      },
      { requiredKeys: [] },
    ),
  }[type];
}

const extras = {
  enum: { values: ["none", "NA", "yes"] },
  object: {
    fields: [
      { name: "note", type: "string" },
      { name: "tags", type: "string", is_list: true },
      { name: "inner", type: "object", fields: [{ name: "count", type: "int32" }] },
    ],
  },
};
const fields = typeNames.flatMap((type) => [
  { name: `one_${type}`, type, ...extras[type] },
  { name: `many_${type}`, type, is_list: true, ...extras[type] },
]);
const record = fc.record(
  {
    id: text,
    record_info: fc.record({ status: fc.constantFrom("draft", "archived") }),
    ...Object.fromEntries(
      fields.map(({ name, type, is_list }) => [
        name,
        is_list ? fc.array(valuesOf(type), { maxLength: 2 }) : valuesOf(type),
      ]),
    ),
  },
  { requiredKeys: [] },
);

let server: TestServer;
beforeAll(async () => {
  server = await serveSpecs([
    { name: "Thing", fields: [...fields, { name: "constructor", type: "string" }] },
  ]);
});

it("gives the same records after export and import, for every type and format", async () => {
  const things = collectionAt(server, "things");
  const withoutWriteTime = async () =>
    (await things.stored()).map((it) => ({ ...it, record_info: { ...it.record_info, updated: 0 } }));
  const records = fc.uniqueArray(record, {
    minLength: 1,
    maxLength: 25,
    size: "max",
    selector: ({ id }) => id,
  });
  await fc.assert(
    fc.asyncProperty(records, async (payload) => {
      await things.clear();
      await server.create("things", ...payload);
      const before = await withoutWriteTime();
      for (const format of ["csv", "jsonl", "xlsx"]) {
        const file = await things.exported(format);
        expect(await things.load(`things.${format}`, file), format).toMatchObject({
          unchanged: payload.length,
        });
        await things.clear();
        await things.load(`things.${format}`, file);
        expect(await withoutWriteTime(), format).toEqual(before);
      }
    }),
    { seed: 6, numRuns: Number(process.env.RUNS ?? 8), endOnFailure: true },
  );
});
