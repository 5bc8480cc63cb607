import { iterate, toList } from "./iterate.ts";
import { countCharacters, countItems, nested } from "./meter.ts";
import { compareText } from "./text.ts";
import { aType, Dict, Fault, Instance, itemsOf, numberOf, textOf, Undefined, type Value } from "./values.ts";

export function equals(left: Value, right: Value): boolean {
  if (left instanceof Undefined) return left.or(right instanceof Undefined && right.or(true));
  if (right instanceof Undefined) return right.or(false);
  const text = textOf(left);
  if (text !== undefined) return text === textOf(right);
  const [a, b] = [numberOf(left), numberOf(right)];
  // Unlike `===`, these compare a bigint with a number by value.
  if (a !== undefined && b !== undefined) return a <= b && a >= b;
  return left === right || nested(() => containersEqual(left, right));
}

function containersEqual(left: Value, right: Value): boolean {
  if (left instanceof Dict && right instanceof Dict) {
    countItems(left.size);
    if (left.size !== right.size) return false;
    if (left.ordered && right.ordered && !equals(left.keys(), right.keys())) return false;
    return left.entries().every(([key, value]) => right.has(key) && equals(value, right.get(key) ?? null));
  }
  if (left instanceof Instance && right instanceof Instance) {
    const comparable = left.can.type === right.can.type && left.can.size !== undefined;
    return comparable && equals(toList(left), toList(right));
  }
  const [a, b] = alikeSequences(left, right) ?? [];
  return a !== undefined && a.length === b?.length && firstDifference(a, b) < 0;
}

/** The items of two lists or of two tuples. */
export function alikeSequences(left: Value, right: Value): [readonly Value[], readonly Value[]] | undefined {
  const [a, b] = [itemsOf(left), itemsOf(right)];
  return a && b && Array.isArray(left) === Array.isArray(right) ? [a, b] : undefined;
}

function firstDifference(left: readonly Value[], right: readonly Value[]): number {
  countItems(left.length);
  return left.findIndex((item, index) => index < right.length && !equals(item, right[index] ?? null));
}

/** Negative, zero or positive; NaN if a float NaN leaves the two without an order. */
export function compare(left: Value, right: Value): number {
  const [a, b] = [numberOf(left), numberOf(right)];
  if (a !== undefined && b !== undefined) {
    if (a < b) return -1;
    if (a > b) return 1;
    return a >= b ? 0 : Number.NaN;
  }
  const [leftText, rightText] = [textOf(left), textOf(right)];
  if (leftText !== undefined && rightText !== undefined) return compareText(leftText, rightText);
  const sequences = alikeSequences(left, right);
  if (!sequences) throw new Fault(`${aType(left)} cannot be compared with ${aType(right)}.`);
  const [first, second] = sequences;
  const index = firstDifference(first, second);
  return index < 0 ? first.length - second.length : compare(first[index] ?? null, second[index] ?? null);
}

function contains(container: Value, item: Value): boolean {
  const text = textOf(container);
  if (text !== undefined) {
    const part = textOf(item);
    if (part === undefined) throw new Fault(`only a str can be "in" a str, not ${aType(item)}.`);
    countCharacters(text.length);
    return text.includes(part);
  }
  if (container instanceof Dict) return container.has(item);
  for (const candidate of iterate(container)) if (equals(candidate, item)) return true;
  return false;
}

export type Comparison = "==" | "!=" | "<" | "<=" | ">" | ">=" | "in" | "not in";

export const comparisons: Record<Comparison, (left: Value, right: Value) => boolean> = {
  "==": equals,
  "!=": (left, right) => !equals(left, right),
  "<": (left, right) => compare(left, right) < 0,
  "<=": (left, right) => compare(left, right) <= 0,
  ">": (left, right) => compare(left, right) > 0,
  ">=": (left, right) => compare(left, right) >= 0,
  in: (left, right) => contains(right, left),
  "not in": (left, right) => !contains(right, left),
};

/** A stable sort, in which equal items keep their order in reverse too. */
export function sortBy<T>(items: readonly T[], keyOf: (item: T) => Value, reverse = false): T[] {
  countItems(items.length * Math.log2(items.length + 1));
  return items
    .map((item) => ({ item, key: keyOf(item) }))
    .sort((a, b) => (reverse ? compare(b.key, a.key) : compare(a.key, b.key)))
    .map(({ item }) => item);
}
