import { beforeAll, describe, expect, it } from "vitest";
import { type Items, modelWith, openItems } from "./support.ts";

/** For each type, values in ascending order, among them those that a database is likely to get wrong. */
const ascending = {
  string: ["", " ", "$a", "A", "Z", "a", "a\n", "a ", "b", "é", "\uFEFFa", "\uFFFD", "😀"],
  bytes: ["", "AA==", "AAA=", "AAE=", "AQ==", "fw==", "gAA=", "/w=="],
  bool: [false, true],
  int32: [-2147483648, -1, 0, 9, 10, 2147483647],
  uint32: [0, 2147483648, 4294967295],
  int64: ["-9223372036854775808", "-1", "0", "9007199254740992", "9007199254740993", "9223372036854775807"],
  uint64: ["0", "9", "9223372036854775807", "9223372036854775808", "18446744073709551615"],
  float: ["-Infinity", -1.5, 0, 0.25, 16777216, "Infinity", "NaN"],
  double: [
    "-Infinity",
    -1.7976931348623157e308,
    -0.1,
    0,
    5e-324,
    0.1,
    0.30000000000000004,
    1e21,
    "Infinity",
    "NaN",
  ],
  decimal: [`-${"9".repeat(34)}`, "-10", "-1.55", "-1.5", "0.00", `0.${"0".repeat(33)}1`, "02", "10.50"],
  date: ["0001-01-01", "1969-12-31", "2026-01-31", "9999-12-31"],
  timestamp: [
    "0001-01-01T00:00:00Z",
    "1969-12-31T23:59:59.999999999Z",
    "2026-01-31T09:30:00Z",
    "2026-01-31T09:30:00.000000001Z",
    "9999-12-31T23:59:59.999999999Z",
  ],
  enum: ["zebra", "ant"],
};

const typed = (name: string, type: string, rest = {}) => ({
  name,
  type,
  ...(type === "enum" ? { values: ascending.enum } : {}),
  ...rest,
});

const fields = [
  ...Object.keys(ascending).flatMap((type) => [
    typed(`one_${type}`, type),
    typed(`indexed_${type}`, type, { index: true }),
    typed(`many_${type}`, type, { is_list: true }),
  ]),
  {
    name: "lines",
    type: "object",
    is_list: true,
    fields: Object.keys(ascending).map((it) => typed(`of_${it}`, it)),
  },
];

/** Every type is kept, compared and sorted alike: by itself, in an index, in a list and in a list of objects. */
export function valuesContract(newDatastore: () => Promise<string>) {
  let items: Items;
  // The ids run against the values, so that an order by id cannot pass for the right one.
  const idOf = (type: string, index: number) => `${type}/${99 - index}`;
  const recordsOf = (type: string) =>
    ascending[type].map((value, index) => ({
      id: idOf(type, index),
      [`one_${type}`]: value,
      [`indexed_${type}`]: value,
      [`many_${type}`]: [value, value],
      lines: [{}, { [`of_${type}`]: value }],
    }));

  beforeAll(async () => {
    items = await openItems(await newDatastore(), modelWith(fields));
    const types = Object.keys(ascending);
    await items.create(...types.flatMap(recordsOf), ...types.map((type) => ({ id: `${type}/absent` })));
  });

  describe.each(Object.keys(ascending))("a %s", (type) => {
    const ids = ascending[type].map((_, index) => idOf(type, index));
    const absent = `${type}/absent`;
    const among = (filter: string, order = `one_${type}`) => items.ids(`id = "${type}/*" ${filter}`, order);
    const literals = ascending[type].map((value) => JSON.stringify(value));

    it("comes back unchanged, from the record and from its history", async () => {
      for (const record of [...recordsOf(type), { id: absent }]) {
        expect(await items.get(record.id)).toEqual(record);
        expect(await items.history(record.id)).toEqual([["create", record]]);
      }
    });

    it.each(["one", "indexed"])("sorts with absent values first (%s)", async (prefix) => {
      expect(await among("", `${prefix}_${type}`)).toEqual([absent, ...ids]);
      expect(await among("", `${prefix}_${type} desc`)).toEqual([absent, ...ids].reverse());
    });

    it.each(["one", "indexed"])("is compared exactly (%s)", async (prefix) => {
      const field = `${prefix}_${type}`;
      expect(await among(`${field} = null`)).toEqual([absent]);
      for (const [at, literal] of literals.entries()) {
        expect(await among(`${field} = ${literal}`)).toEqual([ids[at]]);
        expect(await among(`${field} != ${literal}`)).toEqual([absent, ...ids.toSpliced(at, 1)]);
        if (type === "bool" || type === "enum") continue;
        expect(await among(`${field} < ${literal}`)).toEqual(ids.slice(0, at));
        expect(await among(`${field} >= ${literal}`)).toEqual(ids.slice(at));
        expect(await among(`NOT ${field} > ${literal}`)).toEqual([absent, ...ids.slice(0, at + 1)]);
      }
    });

    it.each(["many_", "lines.of_"])("is found in a list (%s)", async (prefix) => {
      expect(await among(`${prefix}${type}:*`)).toEqual(ids);
      expect(await among(`NOT ${prefix}${type}:*`)).toEqual([absent]);
      for (const [at, literal] of literals.entries()) {
        expect(await among(`${prefix}${type}:${literal}`)).toEqual([ids[at]]);
      }
    });
  });

  it("compares decimals as numbers, wherever they are", async () => {
    for (const left of ["one_decimal = ", "indexed_decimal = ", "many_decimal:", "lines.of_decimal:"]) {
      expect(await items.ids(`${left}10.5`)).toEqual([idOf("decimal", 7)]);
      expect(await items.ids(`${left}"-0"`)).toEqual([idOf("decimal", 4)]);
    }
  });
}
