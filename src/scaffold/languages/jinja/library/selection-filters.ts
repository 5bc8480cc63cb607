// Filters that look into each item: to pick, order, group or change the items.
import { getItem } from "../python/access.ts";
import { compare, equals, sortBy } from "../python/compare.ts";
import { asDict, asText, native } from "../python/functions.ts";
import { generator, isTruthy, iterate, toList } from "../python/iterate.ts";
import { type Arguments, Dict, Fault, Tuple, textOf, Undefined, type Value } from "../python/values.ts";
import { applyFilter, applyTest, type Filter, type Site } from "./library.ts";

type Getter = (item: Value) => Value;

/** Reads a path such as "address.lines.0" from an item. None is the item itself. */
export function attributeGetter(path: Value, fallback: Value = null): Getter {
  const dotted = textOf(path)
    ?.split(".")
    .map((part) => (/^\d+$/.test(part) ? BigInt(part) : part));
  const keys: Value[] = dotted ?? (path === null ? [] : [path]);
  return (item) =>
    keys.reduce((owner, key) => {
      const value = getItem(owner, key);
      return fallback !== null && value instanceof Undefined ? fallback : value;
    }, item);
}

/** What an item is compared by. */
function keyGetter(path: Value, caseSensitive: Value, fallback: Value = null): Getter {
  const get = attributeGetter(path, fallback);
  return (item) => {
    const key = get(item);
    return isTruthy(caseSensitive) ? key : (textOf(key)?.toLowerCase() ?? key);
  };
}

function sort(
  value: Value,
  reverse: Value = false,
  caseSensitive: Value = false,
  paths: Value = null,
): Value {
  const getters = (textOf(paths)?.split(",") ?? [paths]).map((path) => keyGetter(path, caseSensitive));
  return sortBy(toList(value), (item) => getters.map((get) => get(item)), isTruthy(reverse));
}

function sortDict(
  value: Value,
  caseSensitive: Value = false,
  by: Value = "key",
  reverse: Value = false,
): Value {
  if (by !== "key" && by !== "value") throw new Fault('dictsort sorts by "key" or by "value".');
  const pairs = asDict(value)
    .entries()
    .map((entry) => new Tuple(entry));
  return sortBy(pairs, keyGetter(by === "key" ? 0n : 1n, caseSensitive), isTruthy(reverse));
}

function groupBy(value: Value, path: Value, fallback: Value = null, caseSensitive: Value = false): Value {
  const keyOf = keyGetter(path, caseSensitive, fallback);
  const groups: { first: Value; items: Value[] }[] = [];
  for (const item of sortBy(toList(value), keyOf)) {
    const group = groups.at(-1);
    if (group && equals(keyOf(group.first), keyOf(item))) group.items.push(item);
    else groups.push({ first: item, items: [item] });
  }
  const grouperOf = attributeGetter(path, fallback);
  return groups.map(({ first, items }) => new Tuple([grouperOf(first), items], ["grouper", "list"]));
}

function* unique(value: Value, caseSensitive: Value = false, path: Value = null): Generator<Value> {
  const keyOf = keyGetter(path, caseSensitive);
  const seen = new Dict();
  for (const item of iterate(value)) {
    const key = keyOf(item);
    if (!seen.has(key)) yield item;
    seen.set(key, null);
  }
}

/** The least item for a `sign` of -1, the greatest for 1. */
function extreme(sign: number): Filter {
  return native("value case_sensitive? attribute?", (value, caseSensitive = false, path = null) => {
    const keyOf = keyGetter(path, caseSensitive);
    const items = toList(value);
    if (items.length === 0) return new Undefined(() => "there is no item to pick: the sequence is empty.");
    return items.reduce((best, item) => (sign * compare(keyOf(item), keyOf(best)) > 0 ? item : best));
  });
}

function* map(
  { positional: [value = null, name, ...rest], keywords }: Arguments,
  site: Site,
): Generator<Value> {
  if (!isTruthy(value)) return;
  const byAttribute = native("attribute default?", (path, fallback) =>
    toList(value).map(attributeGetter(path, fallback)),
  );
  if (name === undefined) yield* iterate(byAttribute({ positional: [], keywords }));
  else
    for (const item of iterate(value))
      yield applyFilter(asText(name), { positional: [item, ...rest], keywords }, site);
}

function selecting({ keep, byAttribute }: { keep: boolean; byAttribute: boolean }): Filter {
  function* select(
    { positional: [value = null, ...args], keywords }: Arguments,
    site: Site,
  ): Generator<Value> {
    if (!isTruthy(value)) return;
    const [path, name, ...rest] = byAttribute ? args : [null, ...args];
    if (path === undefined) throw new Fault("the attribute to look at is missing.");
    const get = attributeGetter(path);
    for (const item of iterate(value)) {
      const subject = get(item);
      const passes =
        name === undefined
          ? isTruthy(subject)
          : applyTest(asText(name), { positional: [subject, ...rest], keywords }, site);
      if (passes === keep) yield item;
    }
  }
  return (args, site) => generator(select(args, site));
}

export const selectionFilters: Record<string, Filter> = {
  dictsort: native("value case_sensitive? by? reverse?", sortDict),
  groupby: native("value attribute default? case_sensitive?", groupBy),
  map: (args, site) => generator(map(args, site)),
  max: extreme(1),
  min: extreme(-1),
  reject: selecting({ keep: false, byAttribute: false }),
  rejectattr: selecting({ keep: false, byAttribute: true }),
  select: selecting({ keep: true, byAttribute: false }),
  selectattr: selecting({ keep: true, byAttribute: true }),
  sort: native("value reverse? case_sensitive? attribute?", sort),
  unique: native("value case_sensitive? attribute?", (value, caseSensitive, path) =>
    generator(unique(value, caseSensitive, path)),
  ),
};
