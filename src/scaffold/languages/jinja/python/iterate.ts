import { countItems } from "./meter.ts";
import { textLength } from "./text.ts";
import { aType, Dict, Fault, Instance, itemsOf, textOf, Undefined, type Value } from "./values.ts";

/** What a `for` loop would go through, if `value` is iterable. */
export function iterableOf(value: Value): Iterable<Value> | undefined {
  if (value instanceof Dict) return value.keys();
  if (value instanceof Undefined) return value.or([]);
  if (value instanceof Instance) return value.can.items?.();
  return textOf(value) ?? itemsOf(value);
}

/** Goes through `value` as it is asked for more, so a list that grows meanwhile is followed. */
export function iterate(value: Value): Generator<Value> {
  const items = iterableOf(value);
  if (items === undefined) throw new Fault(`${aType(value)} has no items to go through.`);
  return counted(items);
}

function* counted(items: Iterable<Value>): Generator<Value> {
  for (const item of items) {
    countItems();
    yield item;
  }
}

export function toList(value: Value): Value[] {
  return [...iterate(value)];
}

/** The items of `value`, which must be exactly `count`. */
export function unpack(value: Value, count: number): Value[] {
  const items = toList(value);
  if (items.length !== count) throw new Fault(`expected ${count} values to unpack, got ${items.length}.`);
  return items;
}

/** The entries of a dict, or of a list of pairs. */
export function toPairs(value: Value): [Value, Value][] {
  if (value instanceof Dict) return value.entries();
  return toList(value).map((pair) => {
    const [key = null, item = null] = unpack(pair, 2);
    return [key, item];
  });
}

/** A Python generator: its items are worked out on demand, and can be read once. */
export function generator(items: Iterable<Value>): Instance {
  const source = items[Symbol.iterator]();
  // With no `return` method, a reader that stops early leaves the rest for the next one.
  const rest = { [Symbol.iterator]: (): Iterator<Value> => ({ next: () => source.next() }) };
  return new Instance({ type: "generator", items: () => rest });
}

/** Python's `len()`, if `value` has one. */
export function sizeOf(value: Value): number | undefined {
  if (value instanceof Dict) return value.size;
  if (value instanceof Undefined) return value.or(0);
  if (value instanceof Instance) return value.can.size?.();
  const text = textOf(value);
  return text === undefined ? itemsOf(value)?.length : textLength(text);
}

export function length(value: Value): number {
  const size = sizeOf(value);
  if (size === undefined) throw new Fault(`${aType(value)} has no length.`);
  return size;
}

export function isTruthy(value: Value): boolean {
  if (typeof value === "number") return value !== 0;
  return typeof value === "object" && value !== null ? sizeOf(value) !== 0 : Boolean(value);
}
