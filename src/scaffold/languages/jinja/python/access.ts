// The dot and the square brackets. Only what is listed in a table of methods can be reached.
import { closest } from "../../../../input/suggest.ts";
import { like, textLike } from "./arithmetic.ts";
import { dictMethods, listMethods, orderedDictMethods, sequenceMethods } from "./collection-methods.ts";
import { asIndex, callable, type Methods, optional } from "./functions.ts";
import { sizeOf, toList } from "./iterate.ts";
import { countCharacters, countItems } from "./meter.ts";
import { repr } from "./repr.ts";
import { markupMethod, strMethods } from "./str-methods.ts";
import { characters, substring } from "./text.ts";
import {
  aType,
  Dict,
  Fault,
  Instance,
  itemsOf,
  Markup,
  numberOf,
  Tuple,
  textOf,
  Undefined,
  type Value,
} from "./values.ts";

/** `owner.name`: an attribute, or else an item. So a key named `items` loses to the method. */
export function getAttribute(owner: Value, name: string): Value {
  const attribute = findAttribute(owner, name);
  const found = attribute === undefined ? findItem(owner, name) : attribute;
  return found === undefined ? missing(owner, name) : found;
}

/** `owner[key]`: an item, or else an attribute. */
export function getItem(owner: Value, key: Value): Value {
  const item = findItem(owner, key);
  const found = item === undefined && typeof key === "string" ? findAttribute(owner, key) : item;
  return found === undefined ? missing(owner, key) : found;
}

export function missing(owner: Value, key: Value): Undefined {
  return new Undefined(() => {
    if (key instanceof Undefined) key.fail();
    if (!(owner instanceof Dict)) {
      return `${aType(owner)} has no ${typeof key === "string" ? "attribute" : "item"} ${repr(key)}.`;
    }
    const names = owner.keys().filter((name) => typeof name === "string");
    const likely = typeof key === "string" ? closest(key, names) : undefined;
    return `the key ${repr(key)} is undefined.${likely === undefined ? "" : ` Did you mean ${repr(likely)}?`}`;
  });
}

export function findAttribute(owner: Value, name: string): Value | undefined {
  if (owner instanceof Dict) {
    return (
      method(dictMethods, owner, name) ??
      (owner.ordered ? method(orderedDictMethods, owner, name) : undefined)
    );
  }
  if (typeof owner === "string") {
    countCharacters(owner.length);
    return method(strMethods, owner, name);
  }
  if (Array.isArray(owner)) return method(listMethods, owner, name) ?? method(sequenceMethods, owner, name);
  if (owner instanceof Tuple) {
    const field = owner.fields.indexOf(name);
    return field < 0 ? method(sequenceMethods, owner.items, name) : owner.items[field];
  }
  if (owner instanceof Markup) return markupMethod(owner, name);
  if (owner instanceof Undefined) owner.fail();
  return owner instanceof Instance ? owner.can.attribute?.(name) : undefined;
}

function method<T>(methods: Methods<T>, self: T, name: string): Instance | undefined {
  const found = methods.get(name);
  return found && callable(found(self));
}

export function findItem(owner: Value, key: Value): Value | undefined {
  if (owner instanceof Undefined) owner.fail();
  if (owner instanceof Dict) return Array.isArray(key) || key instanceof Dict ? undefined : owner.get(key);
  if (typeof numberOf(key) !== "bigint") return undefined;
  const size = sizeOf(owner) ?? 0;
  const index = asIndex(key) < 0 ? asIndex(key) + size : asIndex(key);
  if (index < 0 || index >= size) return undefined;
  if (owner instanceof Instance) return owner.can.at?.(index);
  const text = textOf(owner);
  return text === undefined ? itemsOf(owner)?.[index] : textLike(owner, substring(text, index, index + 1));
}

/** `owner[start:stop:step]`, with None for each that is left out. */
export function getSlice(owner: Value, bounds: readonly Value[]): Value {
  const text = textOf(owner);
  if (text !== undefined) return textLike(owner, slice(characters(text), bounds).join(""));
  const items = owner instanceof Instance && owner.can.at ? toList(owner) : itemsOf(owner);
  if (!items) throw new Fault(`${aType(owner)} cannot be sliced.`);
  return like(owner, slice(items, bounds));
}

function slice<T>(items: readonly T[], bounds: readonly Value[]): T[] {
  countItems(items.length);
  const [start, stop, step = 1] = bounds.map((bound) => optional(bound, asIndex));
  if (step === 0) throw new Fault("the step of a slice cannot be zero.");
  // Going backwards is going forwards through the reversed items, where position n is at -n - 1.
  const mirror = (index?: number): number | undefined => (index === undefined ? undefined : -index - 1);
  const span = step > 0 ? items.slice(start, stop) : items.toReversed().slice(mirror(start), mirror(stop));
  return span.filter((_, index) => index % step === 0);
}
