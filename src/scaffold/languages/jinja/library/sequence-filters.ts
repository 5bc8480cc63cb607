import { getItem, getSlice } from "../python/access.ts";
import { calculate } from "../python/arithmetic.ts";
import { equals } from "../python/compare.ts";
import { asDict, asIndex, native } from "../python/functions.ts";
import { generator, iterate, length, sizeOf, toList } from "../python/iterate.ts";
import { escapedText, str } from "../python/repr.ts";
import { joinText } from "../python/text.ts";
import { aType, Fault, Markup, Tuple, textOf, Undefined, type Value } from "../python/values.ts";
import { atSite, type Filter } from "./library.ts";
import { attributeGetter } from "./selection-filters.ts";

function orEmpty(item: Value | undefined, which: string): Value {
  return item === undefined ? new Undefined(() => `there is no ${which} item: the sequence is empty.`) : item;
}

function first(value: Value): Value {
  const [item] = iterate(value);
  return orEmpty(item, "first");
}

function last(value: Value): Value {
  if (sizeOf(value) === undefined)
    throw new Fault(`${aType(value)} has no last item. Put "| list" before "| last".`);
  return orEmpty(toList(value).at(-1), "last");
}

function random(value: Value): Value {
  const size = length(value);
  return orEmpty(size === 0 ? undefined : getItem(value, BigInt(Math.floor(Math.random() * size))), "random");
}

function reverse(value: Value): Value {
  if (textOf(value) !== undefined) return getSlice(value, [null, null, -1n]);
  const items = toList(value).reverse();
  return sizeOf(value) === undefined ? items : generator(items);
}

/** Rows of `size` items. */
function* batch(value: Value, size: Value, filler: Value = null): Generator<Value> {
  let row: Value[] = [];
  for (const item of iterate(value)) {
    if (equals(BigInt(row.length), size)) {
      yield row;
      row = [];
    }
    row.push(item);
  }
  if (row.length === 0) return;
  yield filler === null
    ? row
    : calculate("+", row, calculate("*", [filler], BigInt(asIndex(size) - row.length)));
}

/** `count` columns, of which the first are one longer if the items do not divide evenly. */
function* slice(value: Value, count: Value, filler: Value = null): Generator<Value> {
  const items = toList(value);
  const size = asIndex(calculate("//", BigInt(items.length), count));
  const longer = items.length % asIndex(count);
  for (let column = 0, start = 0; column < asIndex(count); column += 1) {
    const end = start + size + (column < longer ? 1 : 0);
    yield [...items.slice(start, end), ...(filler !== null && column >= longer ? [filler] : [])];
    start = end;
  }
}

function* entries(value: Value): Generator<Value> {
  if (value instanceof Undefined) return;
  for (const entry of asDict(value).entries()) yield new Tuple(entry);
}

const join = atSite(({ autoescape }) =>
  native("value d? attribute?", (value, separator = "", path = null) => {
    const items = toList(value).map(attributeGetter(path));
    if (!autoescape || ![separator, ...items].some((item) => item instanceof Markup)) {
      return joinText(items.map(str), str(separator));
    }
    return new Markup(joinText(items.map(escapedText), escapedText(separator)));
  }),
);

function sum(value: Value, path: Value = null, start: Value = 0n): Value {
  if (textOf(start) !== undefined) throw new Fault('text cannot be summed. Use "join".');
  return toList(value)
    .map(attributeGetter(path))
    .reduce((total, item) => calculate("+", total, item), start);
}

const count = native("obj", (value) => BigInt(length(value)));

export const sequenceFilters: Record<string, Filter> = {
  batch: native("value linecount fill_with?", (value, size, filler) => generator(batch(value, size, filler))),
  count,
  first: native("seq", first),
  items: native("value", (value) => generator(entries(value))),
  join,
  last: native("seq", last),
  length: count,
  list: native("value", toList),
  random: native("seq", random),
  reverse: native("value", reverse),
  slice: native("value slices fill_with?", (value, columns, filler) =>
    generator(slice(value, columns, filler)),
  ),
  sum: native("iterable attribute? start?", sum),
};
