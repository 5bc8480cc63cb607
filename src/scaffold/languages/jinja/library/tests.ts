import { calculate } from "../python/arithmetic.ts";
import { type Comparison, comparisons, equals } from "../python/compare.ts";
import { native } from "../python/functions.ts";
import { iterableOf } from "../python/iterate.ts";
import { str } from "../python/repr.ts";
import { isLower, isUpper } from "../python/text.ts";
import {
  Dict,
  Instance,
  itemsOf,
  Markup,
  numberOf,
  textOf,
  Undefined,
  type Value,
} from "../python/values.ts";
import { atSite, type Filter } from "./library.ts";

function is(test: (value: Value) => boolean): Filter {
  return native("value", test);
}

function comparing(operator: Comparison): Filter {
  return native("a b", comparisons[operator]);
}

function leaves(value: Value, divisor: Value, remainder: bigint): boolean {
  return equals(calculate("%", value, divisor), remainder);
}

function isSequence(value: Value): boolean {
  if (value instanceof Undefined) return !value.strict;
  if (value instanceof Instance) return value.can.at !== undefined;
  return value instanceof Dict || (textOf(value) ?? itemsOf(value)) !== undefined;
}

export const tests: Record<string, Filter> = {
  boolean: is((value) => typeof value === "boolean"),
  callable: is(
    (value) => value instanceof Undefined || (value instanceof Instance && value.can.call !== undefined),
  ),
  defined: is((value) => !(value instanceof Undefined)),
  divisibleby: native("value num", (value, divisor) => leaves(value, divisor, 0n)),
  escaped: is((value) => value instanceof Markup),
  even: is((value) => leaves(value, 2n, 0n)),
  false: is((value) => value === false),
  filter: atSite(({ library }) => native("value", (name) => library.filters.has(str(name)))),
  float: is((value) => typeof value === "number"),
  in: native("value seq", comparisons.in),
  integer: is((value) => typeof value === "bigint"),
  iterable: is((value) => iterableOf(value) !== undefined),
  lower: is((value) => isLower(str(value))),
  mapping: is((value) => value instanceof Dict),
  none: is((value) => value === null),
  number: is((value) => numberOf(value) !== undefined),
  odd: is((value) => leaves(value, 2n, 1n)),
  sameas: native("value other", (value, other) => value === other),
  sequence: is(isSequence),
  string: is((value) => textOf(value) !== undefined),
  test: atSite(({ library }) => native("value", (name) => library.tests.has(str(name)))),
  true: is((value) => value === true),
  undefined: is((value) => value instanceof Undefined),
  upper: is((value) => isUpper(str(value))),

  "==": comparing("=="),
  eq: comparing("=="),
  equalto: comparing("=="),
  "!=": comparing("!="),
  ne: comparing("!="),
  "<": comparing("<"),
  lt: comparing("<"),
  lessthan: comparing("<"),
  "<=": comparing("<="),
  le: comparing("<="),
  ">": comparing(">"),
  gt: comparing(">"),
  greaterthan: comparing(">"),
  ">=": comparing(">="),
  ge: comparing(">="),
};
