import { bytesFromText, textFromBytes } from "./byte-text.ts";
import { comparisons } from "./compare.ts";
import { escapeHtml, escapeJs, escapeQuery } from "./escape.ts";
import { noValue } from "./format-value.ts";
import { print, printf, println } from "./print.ts";
import {
  Byte,
  expectString,
  integerOf,
  isNil,
  isTrue,
  type TemplateFunction,
  typeName,
  type Value,
  ValueError,
} from "./values.ts";

export const builtins: ReadonlyMap<string, TemplateFunction> = new Map<string, TemplateFunction>([
  ["and", { takes: 1, orMore: true, stopsAt: false, run: (args) => args.at(-1) }],
  ["or", { takes: 1, orMore: true, stopsAt: true, run: (args) => args.at(-1) }],
  ["not", { takes: 1, run: ([value]) => !isTrue(value) }],
  ...comparisons,
  ["len", { takes: 1, run: ([value]) => BigInt(lengthOf(value)) }],
  ["index", { takes: 1, orMore: true, run: index }],
  ["slice", { takes: 1, orMore: true, run: slice }],
  ["print", { takes: 0, orMore: true, run: print }],
  ["println", { takes: 0, orMore: true, run: println }],
  ["printf", { takes: 1, orMore: true, run: ([format, ...args]) => printf(expectString(format), args) }],
  ["html", escaper(escapeHtml)],
  ["js", escaper(escapeJs)],
  ["urlquery", escaper(escapeQuery)],
  ["call", { takes: 1, orMore: true, run: call }],
]);

function escaper(escapeText: (text: string) => string): TemplateFunction {
  return { takes: 0, orMore: true, run: (args) => escapeText(print(args.map((arg) => arg ?? noValue))) };
}

function lengthOf(value: Value): number {
  if (typeof value === "string") return bytesFromText(value).length;
  if (Array.isArray(value)) return value.length;
  if (value instanceof Map) return value.size;
  throw new ValueError(`${typeName(value)} has no length.`);
}

function index([collection, ...keys]: Value[]): Value {
  if (isNil(collection)) throw new ValueError("can't index <nil>.");
  return keys.reduce(elementAt, collection);
}

function elementAt(collection: Value, key: Value): Value {
  if (collection instanceof Map) return collection.get(expectString(key));
  if (Array.isArray(collection)) return collection[position(key, collection.length - 1)];
  if (typeof collection !== "string") throw new ValueError(`can't index ${typeName(collection)}.`);
  const bytes = bytesFromText(collection);
  return new Byte(bytes.readUInt8(position(key, bytes.length - 1)));
}

function slice([collection, ...bounds]: Value[]): Value {
  const isText = typeof collection === "string";
  if (!isText && !Array.isArray(collection)) throw new ValueError(`can't slice ${typeName(collection)}.`);
  // A list's third index sets its capacity, which nothing in a template can see.
  if (bounds.length > (isText ? 2 : 3)) throw new ValueError(`too many slice indexes: ${bounds.length}.`);
  const length = lengthOf(collection);
  const [start = 0, end = length, capacity = length] = bounds.map((bound) => position(bound, length));
  if (start > end || end > capacity) throw new ValueError("the slice indexes are not in rising order.");
  return isText
    ? textFromBytes(bytesFromText(collection).subarray(start, end))
    : collection.slice(start, end);
}

function position(key: Value, highest: number): number {
  const integer = integerOf(key);
  if (integer === undefined) throw new ValueError(`an index must be an int, but this is ${typeName(key)}.`);
  if (integer < 0 || integer > highest) throw new ValueError(`index out of range: ${integer}.`);
  return Number(integer);
}

/** `call` calls a function that the data holds, and data from JSON holds none. */
function call([callee]: Value[]): never {
  throw new ValueError(`can't call ${typeName(callee)}: it is not a function.`);
}
