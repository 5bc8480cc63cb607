// A model with every type, alone, in a list and inside objects, and seeded values for it in ProtoJSON.
import fc from "fast-check";

const text = fc.oneof(
  fc.constantFrom(
    "",
    "a",
    "A",
    "ab",
    "a b",
    "é",
    "\uFFFD",
    "😀",
    "a*",
    "5%",
    '\uFEFF"\\\n',
    "long ".repeat(40),
  ),
  fc.string({ unit: "binary", maxLength: 8 }).map((it) => it.replaceAll("\0", "")),
);
const whole = (bits: number, signed: boolean) => {
  const min = signed ? -(2n ** BigInt(bits - 1)) : 0n;
  const max = min + 2n ** BigInt(bits) - 1n;
  return fc
    .oneof(fc.constantFrom(min, max, 0n, 1n), fc.bigInt({ min, max }))
    .map(bits === 32 ? Number : String);
};
// Negative zero is stored as zero.
const real = (numbers: fc.Arbitrary<number>) =>
  fc
    .oneof(fc.constantFrom(0, 0.5, Number.NaN, 1 / 0, -1 / 0), numbers)
    .map((it) => (Number.isFinite(it) ? it + 0 : String(it)));
const instant = fc
  .date({ min: new Date("0001-01-01T00:00:00Z"), max: new Date("9999-12-31T00:00:00Z"), noInvalidDate: true })
  .map((it) => it.toISOString());

const values: Record<string, fc.Arbitrary<unknown>> = {
  string: text,
  bool: fc.boolean(),
  ...Object.fromEntries(
    [32, 64].flatMap((bits) =>
      ["int", "sint", "sfixed", "uint", "fixed"].map((kind) => [
        kind + bits,
        whole(bits, /^[is]/.test(kind)),
      ]),
    ),
  ),
  float: real(fc.integer({ min: -99_999, max: 99_999 }).map((it) => it / 100)),
  double: real(fc.double()),
  bytes: fc.uint8Array({ maxLength: 5 }).map((it) => Buffer.from(it).toString("base64")),
  decimal: fc.oneof(
    fc.constantFrom("0", "-0.0", "1.5", "1.50", "-1.5", "-1.55", "010"),
    fc.stringMatching(/^-?[0-9]{1,17}(\.[0-9]{1,17})?$/),
  ),
  date: instant.map((it) => it.slice(0, 10)),
  timestamp: fc
    .tuple(instant, fc.constantFrom("", ".001", ".000001", ".123456789"))
    .map(([it, fraction]) => `${it.slice(0, 19)}${fraction}Z`),
  enum: fc.constantFrom("low", "high", "alarm"),
  json: fc
    .jsonValue({ maxDepth: 2 })
    .filter((it) => !JSON.stringify(it).includes("\\u0000"))
    .map((it) => JSON.parse(JSON.stringify(it))),
};

const field = (name: string, type: string, more = {}) => ({
  name,
  type,
  ...(type === "enum" && { values: ["low", "high", "alarm"] }),
  ...more,
});
const types = Object.keys(values);
const singles = types.map((type) => field(`one_${type}`, type));
const lists = types.map((type) => field(`many_${type}`, type, { is_list: true }));
const indexed = ["string", "decimal", "double"].map((type) =>
  field(`indexed_${type}`, type, { index: true }),
);

export const anySpec = {
  name: "Thing",
  fields: [
    ...singles,
    ...lists,
    ...indexed,
    field("inner", "object", {
      fields: [...singles, field("deeper", "object", { fields: lists.slice(0, 2) })],
    }),
    field("rows", "object", { is_list: true, fields: [...singles, ...lists.slice(0, 2)] }),
  ],
};

function objectOf(fields): fc.Arbitrary<Record<string, unknown>> {
  const members = fields.map(({ name, type, is_list, fields }) => {
    const value = type === "object" ? objectOf(fields) : values[type];
    return [name, is_list ? fc.array(value, { maxLength: 2 }) : value];
  });
  const requiredKeys = fields.filter(({ is_list }) => is_list).map(({ name }) => name);
  return fc.record(Object.fromEntries(members), { requiredKeys, noNullPrototype: true });
}

export const anyRecord = objectOf(anySpec.fields);
