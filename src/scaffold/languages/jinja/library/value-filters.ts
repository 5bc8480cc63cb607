// Filters for numbers, and for values of any type.
import { findAttribute, missing } from "../python/access.ts";
import { calculate } from "../python/arithmetic.ts";
import { formatValue } from "../python/format-spec.ts";
import { asIndex, asNumber, asText, native } from "../python/functions.ts";
import { isTruthy } from "../python/iterate.ts";
import { absolute, parseInteger, round, toFloat, truncate } from "../python/numbers.ts";
import { prettyPrint } from "../python/pretty-print.ts";
import { repr } from "../python/repr.ts";
import { Fault, numberOf, textOf, Undefined, type Value } from "../python/values.ts";
import type { Filter } from "./library.ts";

function toInt(value: Value, fallback: Value = 0n, base: Value = 10n): Value {
  const text = textOf(value);
  const exact = text === undefined ? numberOf(value) : parseInteger(text, asIndex(base));
  if (typeof exact === "bigint") return exact;
  const float = toFloat(value);
  return float !== undefined && Number.isFinite(float) ? truncate(float) : fallback;
}

function roundNumber(value: Value, precision: Value = 0n, method: Value = "common"): Value {
  if (method === "common") {
    return precision === null
      ? truncate(round(asNumber(value), 0))
      : round(asNumber(value), asIndex(precision));
  }
  if (method !== "ceil" && method !== "floor")
    throw new Fault('the method must be "common", "ceil" or "floor".');
  const unit = calculate("**", 10n, precision);
  const scaled = asNumber(calculate("*", asNumber(value), unit));
  return calculate("/", typeof scaled === "bigint" ? scaled : truncate(Math[method](scaled)), unit);
}

function fileSize(value: Value, binary: Value = false): string {
  const bytes = toFloat(value);
  if (bytes === undefined) throw new Fault(`${repr(value)} is not a number.`);
  const base = isTruthy(binary) ? 1024 : 1000;
  if (bytes < base) return bytes === 1 ? "1 Byte" : `${truncate(bytes)} Bytes`;
  const prefixes = isTruthy(binary) ? [..."KMGTPEZY"].map((letter) => `${letter}i`) : [..."kMGTPEZY"];
  let power = 1;
  while (power < prefixes.length && bytes >= base ** (power + 1)) power += 1;
  return `${formatValue((base * bytes) / base ** (power + 1), ".1f")} ${prefixes[power - 1]}B`;
}

const orDefault = native("value default_value? boolean?", (value, fallback = "", boolean = false) =>
  value instanceof Undefined || (isTruthy(boolean) && !isTruthy(value)) ? fallback : value,
);

export const valueFilters: Record<string, Filter> = {
  abs: native("x", (value) => absolute(asNumber(value))),
  attr: native("obj name", (owner, name) => {
    const found = findAttribute(owner, asText(name));
    return found === undefined ? missing(owner, name) : found;
  }),
  d: orDefault,
  default: orDefault,
  filesizeformat: native("value binary?", fileSize),
  float: native("value default?", (value, fallback = 0) => toFloat(value) ?? fallback),
  int: native("value default? base?", toInt),
  pprint: native("value", prettyPrint),
  round: native("value precision? method?", roundNumber),
};
