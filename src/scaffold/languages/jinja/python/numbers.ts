// Python's int(), float() and round().

import { divideToEven, scaledDigits } from "../../float-digits.ts";
import { floatRepr, isNegative } from "./floats.ts";
import { checkDigits } from "./meter.ts";
import { strip } from "./text.ts";
import { Fault, numberOf, textOf, Undefined, type Value } from "./values.ts";

const basePrefixes = new Map([
  ["0b", 2],
  ["0o", 8],
  ["0x", 16],
]);

/** The int that `text` spells in `base`, if any. Base 0 follows the prefix, as a literal does. */
export function parseInteger(text: string, base: number): bigint | undefined {
  const [, sign, body = ""] = /^([+-]?)(.*)$/s.exec(strip(text).toLowerCase()) ?? [];
  const marked = basePrefixes.get(body.slice(0, 2));
  const radix = base === 0 ? (marked ?? 10) : base;
  const digits = marked === radix ? body.replace(/^0._?/, "") : body;
  if (radix < 2 || radix > 36 || !/^[\da-z]+(?:_[\da-z]+)*$/.test(digits)) return undefined;
  let value = 0n;
  for (const [index, character] of [...digits.replaceAll("_", "")].entries()) {
    const digit = Number.parseInt(character, radix);
    if (Number.isNaN(digit)) return undefined;
    checkDigits(index + 1);
    value = value * BigInt(radix) + BigInt(digit);
  }
  return sign === "-" ? -value : value;
}

const digitRun = "\\d+(?:_\\d+)*";
const floatText = new RegExp(
  `^[+-]?(?:(?:${digitRun}(?:\\.(?:${digitRun})?)?|\\.${digitRun})(?:e[+-]?${digitRun})?|inf|infinity|nan)$`,
);

/** Python's `float()`, or nothing where that fails. */
export function toFloat(value: Value): number | undefined {
  if (value instanceof Undefined) value.fail();
  const number = numberOf(value);
  if (number !== undefined) return widen(number);
  const text = strip(textOf(value) ?? "").toLowerCase();
  return floatText.test(text) ? Number(text.replaceAll("_", "").replace(/inf.*/, "Infinity")) : undefined;
}

export function widen(value: bigint | number): number {
  const float = Number(value);
  if (typeof value === "bigint" && !Number.isFinite(float))
    throw new Fault("this int is too large for a float.");
  return float;
}

/** Drops the fraction. */
export function truncate(value: bigint | number): bigint {
  if (typeof value === "bigint") return value;
  if (!Number.isFinite(value)) throw new Fault(`${floatRepr(value)} cannot become an int.`);
  return BigInt(Math.trunc(value));
}

export function absolute(value: bigint | number): bigint | number {
  return isNegative(value) ? -value : value;
}

/** Rounds a tie to even, and keeps the type. */
export function round(value: bigint | number, places: number): bigint | number {
  if (isNegative(value)) return -round(-value, places);
  if (typeof value === "number") {
    checkDigits(Math.abs(places));
    return Number.isFinite(value) ? Number(`${scaledDigits(value, places)}e${-places}`) : value;
  }
  if (places >= 0) return value;
  checkDigits(-places);
  const unit = 10n ** BigInt(-places);
  return divideToEven(value, unit) * unit;
}
