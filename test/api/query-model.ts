// Filters and orders as a plain in-memory model, written from AIP-160 and sharing no code with the server.
import fc from "fast-check";
import { anySpec } from "./any-record.ts";

const sign = (a, b) => (a < b ? -1 : a > b ? 1 : 0);

function compare(type: string, a, b): number {
  if (type === "string") return Buffer.compare(Buffer.from(a), Buffer.from(b));
  if (type === "bytes") return Buffer.compare(Buffer.from(a, "base64"), Buffer.from(b, "base64"));
  const rank = (value) => {
    if (/64$/.test(type)) return BigInt(value);
    if (type === "enum") return ["low", "high", "alarm"].indexOf(value);
    if (type === "timestamp") return value.slice(0, 19) + value.slice(20, -1).padEnd(9, "0");
    if (type !== "decimal") return type === "float" || type === "double" ? Number(value) : value;
    const [whole, fraction = ""] = value.split(".");
    return BigInt(whole + fraction.padEnd(34, "0"));
  };
  return a === "NaN" || b === "NaN" ? sign(a === "NaN", b === "NaN") : sign(rank(a), rank(b));
}

const leaves = (fields, above = [], inList = false) =>
  fields.flatMap(({ name, type, is_list, fields }) => {
    const leaf = { path: [...above, name], type, isMany: inList || Boolean(is_list) };
    return type === "object" ? leaves(fields, leaf.path, leaf.isMany) : type === "json" ? [] : [leaf];
  });
const fields = leaves(anySpec.fields);
const valuesAt = (record, path: string[]) =>
  path.reduce((all, name) => all.flatMap((it) => it[name] ?? []), [record]);

const quoted = (text: string) => `"${text.replace(/["\\*]/g, "\\$&")}"`;
const operators = { "=": [0], "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1] };

function restrictions(records, { path, type, isMany }) {
  const name = path.join(".");
  const own = (record) => valuesAt(record, path);
  const present = fc.constant({ text: `${name}:*`, test: (record) => own(record).length > 0 });
  const stored = records.flatMap(own);
  if (stored.length === 0) return present;

  const ordered = type === "bool" || type === "enum" ? ["="] : Object.keys(operators);
  const compared = fc
    .tuple(fc.constantFrom(...(isMany ? [":"] : [...ordered, "!="])), fc.constantFrom(...stored))
    .map(([operator, value]) => {
      const holds = (record) =>
        own(record).some((it) => (operators[operator] ?? [0]).includes(compare(type, it, value)));
      const hasHolder = (record) => valuesAt(record, path.slice(0, -1)).length > 0;
      return {
        text: `${name} ${operator} ${typeof value === "string" ? quoted(value) : value}`,
        test: operator === "!=" ? (record) => hasHolder(record) && !holds(record) : holds,
      };
    });
  if (type !== "string") return fc.oneof(present, compared, compared);
  const prefixed = fc.constantFrom(...stored).map(([first = ""]) => ({
    text: `${name}:${quoted(first).slice(0, -1)}*"`,
    test: (record) => own(record).some((it) => it.startsWith(first)),
  }));
  return fc.oneof(present, compared, prefixed);
}

/** Filters over values that `records` have, each as its text and a predicate. */
export function anyFilter(records) {
  const restriction = fc.constantFrom(...fields).chain((field) => restrictions(records, field));
  return fc.letrec((tie) => ({
    filter: fc.oneof(
      { maxDepth: 3 },
      restriction,
      tie("filter").map(({ text, test }) => ({ text: `NOT (${text})`, test: (it) => !test(it) })),
      fc.tuple(tie("filter"), fc.constantFrom("AND", "OR"), tie("filter")).map(([a, word, b]) => ({
        text: `(${a.text}) ${word} (${b.text})`,
        test: (it) => (word === "AND" ? a.test(it) && b.test(it) : a.test(it) || b.test(it)),
      })),
    ),
  })).filter;
}

const sortable = fields.filter(({ isMany }) => !isMany);
const sortField = fc.oneof(
  fc.constantFrom(...sortable),
  fc.constantFrom(...sortable.filter(({ path }) => path[0].startsWith("indexed"))),
);

/** Orders, each as its text and a comparator. Absent values are the least, and ties go by id. */
export const anyOrder = fc
  .uniqueArray(fc.record({ field: sortField, descending: fc.boolean() }), {
    maxLength: 3,
    selector: (it) => it.field,
  })
  .map((keys) => ({
    text: keys.map(({ field, descending }) => field.path.join(".") + (descending ? " desc" : "")).join(", "),
    compare(left, right) {
      const byId = { field: { path: ["id"], type: "string" }, descending: keys.at(-1)?.descending };
      for (const { field, descending } of [...keys, byId]) {
        const [a, b] = [left, right].map((record) => valuesAt(record, field.path));
        const result = a.length && b.length ? compare(field.type, a[0], b[0]) : a.length - b.length;
        if (result !== 0) return descending ? -result : result;
      }
      return 0;
    },
  }));
