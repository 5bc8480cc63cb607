import { equals, sortBy } from "./compare.ts";
import { asIndex, byPosition, call, type Methods, type Native, native, table } from "./functions.ts";
import { isTruthy, toList, toPairs } from "./iterate.ts";
import { countItems } from "./meter.ts";
import { repr } from "./repr.ts";
import { type Arguments, Dict, Fault, Instance, Tuple, type Value } from "./values.ts";

/** A method that changes its object and returns None. */
function procedure(signature: string, body: (...values: Value[]) => unknown): Native {
  return native(signature, (...values) => {
    body(...values);
    return null;
  });
}

function indexOf(items: readonly Value[], wanted: Value): number {
  countItems(items.length);
  const index = items.findIndex((item) => equals(item, wanted));
  if (index < 0) throw new Fault(`${repr(wanted)} is not in the list.`);
  return index;
}

function refill(list: Value[], items: readonly Value[]): void {
  list.length = 0;
  for (const item of items) list.push(item);
}

/** What lists and tuples share. */
export const sequenceMethods: Methods<readonly Value[]> = table({
  count: (items) =>
    native("value", (wanted) => BigInt(toList([...items]).filter((item) => equals(item, wanted)).length)),
  index: (items) =>
    native("value start? stop?", (wanted, start = 0n, stop = BigInt(items.length)) => {
      const skipped = items.slice(0, asIndex(start)).length;
      return BigInt(skipped + indexOf(items.slice(skipped, asIndex(stop)), wanted));
    }),
});

export const listMethods: Methods<Value[]> = table({
  append: (list) => procedure("object", (item) => list.push(item)),
  clear: (list) => procedure("", () => refill(list, [])),
  copy: (list) => native("", () => toList(list)),
  extend: (list) =>
    procedure("iterable", (items) => {
      for (const item of toList(items)) list.push(item);
    }),
  insert: (list) => procedure("index object", (index, item) => list.splice(asIndex(index), 0, item)),
  pop: (list) =>
    native("index?", (index = -1n) => {
      const item = list.at(asIndex(index));
      if (item === undefined) throw new Fault(`the list has no item ${repr(index)} to pop.`);
      list.splice(asIndex(index), 1);
      return item;
    }),
  remove: (list) => procedure("value", (item) => list.splice(indexOf(list, item), 1)),
  reverse: (list) => procedure("", () => refill(list, toList(list).reverse())),
  sort: (list) =>
    procedure("key? reverse?", (key = null, reverse = false) => {
      const keyOf = (item: Value): Value => (key === null ? item : call(key, byPosition(item)));
      refill(list, sortBy(list, keyOf, isTruthy(reverse)));
    }),
});

/** A live view of a dict's keys, values or items. */
function view(dict: Dict, name: string, pick: (entry: [Value, Value]) => Value): Native {
  const type = `${dict.ordered ? "odict" : "dict"}_${name}`;
  const items = (): Value[] => dict.entries().map(pick);
  return native(
    "",
    () => new Instance({ type, items, size: () => dict.size, repr: () => `${type}(${repr(items())})` }),
  );
}

/** Adds what Python's `dict()` and `update()` take: a dict or pairs, then the named arguments. */
export function updateDict(dict: Dict, { positional, keywords }: Arguments): Dict {
  if (positional.length > 1) throw new Fault("too many arguments: expected one dict, or named values.");
  const entries = [...positional.flatMap(toPairs), ...keywords];
  countItems(entries.length);
  for (const [key, value] of entries) dict.set(key, value);
  return dict;
}

function take(dict: Dict, key: Value, fallback?: Value): Value {
  const value = dict.has(key) ? dict.get(key) : fallback;
  if (value === undefined) throw new Fault(`the key ${repr(key)} is undefined.`);
  dict.delete(key);
  return value;
}

export const dictMethods: Methods<Dict> = table({
  __contains__: (dict) => native("key", (key) => dict.has(key)),
  __setitem__: (dict) => procedure("key value", (key, value) => dict.set(key, value)),
  clear: (dict) => procedure("", () => dict.keys().map((key) => take(dict, key))),
  copy: (dict) => native("", () => updateDict(new Dict([], dict), byPosition(dict))),
  fromkeys: (dict) =>
    native(
      "iterable value?",
      (keys, value = null) =>
        new Dict(
          toList(keys).map((key) => [key, value]),
          dict,
        ),
    ),
  get: (dict) =>
    native("key default?", (key, fallback = null) => (dict.has(key) ? (dict.get(key) ?? null) : fallback)),
  items: (dict) => view(dict, "items", (entry) => new Tuple(entry)),
  keys: (dict) => view(dict, "keys", ([key]) => key),
  pop: (dict) => native("key default?", (key, fallback) => take(dict, key, fallback)),
  popitem: (dict) =>
    native("last?", (last = true) => {
      const key = dict.keys().at(isTruthy(last) ? -1 : 0);
      if (key === undefined) throw new Fault("the dict is empty.");
      return new Tuple([key, take(dict, key)]);
    }),
  setdefault: (dict) =>
    native("key default?", (key, fallback = null) => {
      if (!dict.has(key)) dict.set(key, fallback);
      return dict.get(key) ?? null;
    }),
  update: (dict) => (args) => {
    updateDict(dict, args);
    return null;
  },
  values: (dict) => view(dict, "values", ([, value]) => value),
});

export const orderedDictMethods: Methods<Dict> = table({
  move_to_end: (dict) =>
    procedure("key last?", (key, last = true) => {
      dict.set(key, take(dict, key));
      if (isTruthy(last)) return;
      for (const other of dict.keys().slice(0, -1)) dict.set(other, take(dict, other));
    }),
});
