/** The functions that Diecast's own format adds. Each takes its subject last, so that it can follow a `|`. */
import { camelCase, capitalCase, constantCase, kebabCase, pascalCase, snakeCase } from "change-case";
import pluralize from "pluralize";
import { comparisons } from "../../languages/go-template/compare.ts";
import { plainText } from "../../languages/go-template/format-value.ts";
import {
  expectString,
  integerOf,
  isNil,
  type TemplateFunction,
  typeName,
  type Value,
  ValueError,
} from "../../languages/go-template/values.ts";
import { checkSize } from "../../languages/limits.ts";

/** The machine's language has no say in the result, and "v 2" becomes V2 rather than V_2. */
const casing = { locale: false, mergeAmbiguousCharacters: true } as const;

export function templateFunctions(now: Date): ReadonlyMap<string, TemplateFunction> {
  return new Map<string, TemplateFunction>([
    ...[...comparisons].map(([name, comparison]) => [name, overAnyNumbers(comparison)] as const),
    ["camel", inCase(camelCase)],
    ["pascal", inCase(pascalCase)],
    ["snake", inCase(snakeCase)],
    ["kebab", inCase(kebabCase)],
    ["constant", inCase(constantCase)],
    ["title", inCase(capitalCase)],
    ["lower", onText((text) => text.toLowerCase())],
    ["upper", onText((text) => text.toUpperCase())],
    ["plural", onText((text) => onLastWord(text, pluralize.plural))],
    ["singular", onText((text) => onLastWord(text, pluralize.singular))],
    ["trim", onText((text) => text.trim())],
    ["hasPrefix", { takes: 2, run: ([start, text]) => expectString(text).startsWith(expectString(start)) }],
    ["hasSuffix", { takes: 2, run: ([end, text]) => expectString(text).endsWith(expectString(end)) }],
    ["contains", { takes: 2, run: contains }],
    ["split", { takes: 2, run: ([separator, text]) => split(separator, text) }],
    ["join", { takes: 2, run: ([separator, list]) => join(separator, expectList(list).map(plainText)) }],
    ["replace", { takes: 3, run: ([old, replacement, text]) => join(replacement, split(old, text)) }],
    ["indent", { takes: 2, run: indent }],
    ["json", { takes: 1, run: ([value]) => toJson(value) }],
    ["list", { takes: 0, orMore: true, run: list }],
    ["dict", { takes: 0, orMore: true, run: dict }],
    ["groupBy", { takes: 2, run: groupBy }],
    ["add", { takes: 2, run: ([left, right]) => BigInt.asIntN(64, expectInt(left) + expectInt(right)) }],
    ["float", { takes: 1, run: ([value]) => (typeof value === "number" ? value : Number(expectInt(value))) }],
    ["year", { takes: 0, run: () => BigInt(now.getUTCFullYear()) }],
    ["today", { takes: 0, run: () => now.toISOString().slice(0, 10) }],
  ]);
}

/** Whole numbers are ints in this format, so one answer may be an int and the next a float64. */
function overAnyNumbers(comparison: TemplateFunction): TemplateFunction {
  const asFloats = (args: Value[]): Value[] =>
    args.map((arg) => (typeof arg === "bigint" ? Number(arg) : arg));
  return {
    ...comparison,
    run: (args) => comparison.run(args.some((arg) => typeof arg === "number") ? asFloats(args) : args),
  };
}

/** A Mac may write é as e and an accent, which would count as a gap between words. */
function inCase(change: (text: string, options: typeof casing) => string): TemplateFunction {
  return onText((text) => change(text.normalize(), casing));
}

function onText(change: (text: string) => string): TemplateFunction {
  return { takes: 1, run: ([text]) => change(expectString(text)) };
}

/** Irregular words are known only on their own: `salesPerson` must become `salesPeople`. */
function onLastWord(text: string, inflect: (word: string) => string): string {
  const start = [...text.matchAll(/\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})/gu)].at(-1)?.index ?? 0;
  return text.slice(0, start) + inflect(text.slice(start));
}

function contains([part, whole]: Value[]): boolean {
  if (typeof whole === "string") return whole.includes(expectString(part));
  return whole instanceof Map ? whole.has(expectString(part)) : expectList(whole).includes(part);
}

function split(separator: Value, text: Value): string[] {
  return separator === "" ? [...expectString(text)] : expectString(text).split(expectString(separator));
}

function join(separator: Value, texts: readonly string[]): string {
  const between = expectString(separator);
  checkSize(texts.reduce((size, text) => size + text.length + between.length, 0));
  return texts.join(between);
}

/** Blank lines stay blank. */
function indent([width, text]: Value[]): string {
  const spaces = Math.max(0, Number(expectInt(width)));
  const lines = split("\n", text);
  checkSize(spaces * lines.length);
  return lines.map((line) => (line.trim() === "" ? line : " ".repeat(spaces) + line)).join("\n");
}

/** A list may hold one list twice, at every level. With `known`, that passes the limit in a few steps. */
function toJson(value: Value, known = new Map<Value, string>()): string {
  if (!Array.isArray(value) && !(value instanceof Map))
    return integerOf(value)?.toString() ?? JSON.stringify(value ?? null);
  const inner = (item: Value): string => toJson(item, known);
  const text =
    known.get(value) ??
    (Array.isArray(value)
      ? `[${join(", ", value.map(inner))}]`
      : `{${join(
          ", ",
          Array.from(value, (entry) => entry.map(inner).join(": ")),
        )}}`);
  known.set(value, text);
  return text;
}

function list(items: Value[]): Value[] {
  return items.map((item) => item ?? null);
}

function dict(pairs: Value[]): Map<string, Value> {
  if (pairs.length % 2 !== 0) throw new ValueError("dict takes a value after each key.");
  const map = new Map<string, Value>();
  for (let index = 0; index < pairs.length; index += 2)
    map.set(expectString(pairs[index]), pairs[index + 1] ?? null);
  return map;
}

/** A `range` over the result is in key order, so this sorts too. */
function groupBy([path, items]: Value[]): Map<string, Value[]> {
  const groups = new Map<string, Value[]>();
  for (const item of expectList(items)) {
    const key = split(".", path).reduce(
      (held: Value, name) => (held instanceof Map ? held.get(name) : undefined),
      item,
    );
    if (isNil(key)) throw new ValueError(`an item has no ${expectString(path)}.`);
    const group = groups.get(plainText(key));
    if (group === undefined) groups.set(plainText(key), [item]);
    else group.push(item);
  }
  return groups;
}

/** Nil, the answer to a question that was not asked, is an empty list. */
function expectList(value: Value): Value[] {
  if (isNil(value)) return [];
  if (Array.isArray(value)) return value;
  throw new ValueError(`expected a list, but got ${typeName(value)}.`);
}

function expectInt(value: Value): bigint {
  const integer = integerOf(value);
  if (integer === undefined) throw new ValueError(`expected an int, but got ${typeName(value)}.`);
  return integer;
}
