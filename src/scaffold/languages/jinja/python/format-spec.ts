// Python's format specification, such as ">10,.2f": shared by str.format and the % operator.

import { fixed, general, scientific, significantDigits } from "../../float-digits.ts";
import { isNegative, withFraction } from "./floats.ts";
import { checkDigits, countCharacters } from "./meter.ts";
import { absolute, widen } from "./numbers.ts";
import { str } from "./repr.ts";
import { repeat, substring, textLength } from "./text.ts";
import { aType, Fault, numberOf, textOf, type Value } from "./values.ts";

export interface Spec {
  readonly fill: string;
  /** `<`, `>`, `^`, `=` for between the sign and the digits, or empty for the type's own. */
  readonly align: string;
  /** What stands before a number that is not negative. */
  readonly sign: string;
  readonly alternate: boolean;
  readonly width: number;
  readonly grouping: string;
  readonly precision: number | undefined;
  readonly type: string;
}

const specSyntax = /^(?:(.)?([<>=^]))?([-+ ])?(#)?(0)?(\d+)?([,_])?(?:\.(\d+))?([a-zA-Z%])?$/su;

/** Python's `format(value, specification)`. */
export function formatValue(value: Value, specification: string): string {
  if (specification === "") return str(value);
  const match = specSyntax.exec(specification);
  if (!match) throw new Fault(`"${specification}" is not a format specification.`);
  const [, fill, align, sign, alternate, zero, width, grouping = "", precision, type = ""] = match;
  const number = numberOf(value);
  const spec: Spec = {
    fill: fill ?? zero ?? " ",
    align: align ?? (zero && number !== undefined ? "=" : ""),
    sign: sign?.replace("-", "") ?? "",
    alternate: alternate !== undefined,
    width: Number(width ?? 0),
    grouping,
    precision: precision === undefined ? undefined : Number(precision),
    type,
  };
  const text = textOf(value);
  if (text !== undefined && /^s?$/.test(type) && !sign && !alternate && !grouping && align !== "=") {
    return formatText(text, spec);
  }
  if (typeof number === "bigint" && precision === undefined) {
    if (type === "c") return pad(toCharacter(number), spec, ">");
    if ((grouping === "," ? /^d?$/ : /^[bdnoxX]?$/).test(type)) return formatInt(number, spec);
  }
  if (number !== undefined && (/[eEfFgG%]/.test(type) || (typeof number === "number" && /^n?$/.test(type)))) {
    return formatFloat(widen(number), spec);
  }
  throw new Fault(`${aType(value)} cannot be formatted as "${specification}".`);
}

export function toCharacter(code: bigint): string {
  if (code < 0n || code > 0x10ffffn) throw new Fault(`${code} is not a character's number.`);
  return String.fromCodePoint(Number(code));
}

export function formatText(text: string, spec: Spec): string {
  return pad(substring(text, 0, spec.precision), spec, "<");
}

const radixes: Record<string, number> = { b: 2, o: 8, x: 16, X: 16 };

export function formatInt(value: bigint, spec: Spec): string {
  const radix = radixes[spec.type] ?? 10;
  const plain = absolute(value).toString(radix);
  const digits = repeat("0", (spec.precision ?? 0) - plain.length) + plain;
  const prefix = (value < 0n ? "-" : spec.sign) + (spec.alternate && radix !== 10 ? `0${spec.type}` : "");
  return assemble({ prefix, digits: spec.type === "X" ? digits.toUpperCase() : digits, rest: "" }, spec);
}

export function formatFloat(value: number, spec: Spec): string {
  const percent = spec.type === "%";
  const magnitude = Math.abs(percent ? value * 100 : value);
  let text = Number.isNaN(value) ? "nan" : "inf";
  if (Number.isFinite(magnitude)) text = floatDigits(magnitude, spec);
  if (/[EFG]/.test(spec.type)) text = text.toUpperCase();
  const [, digits = "", rest = ""] = /^(\d*)(.*)$/.exec(text) ?? [];
  const point = spec.alternate && digits !== "" && !rest.startsWith(".") ? "." : "";
  const prefix = isNegative(value) ? "-" : spec.sign;
  return assemble({ prefix, digits, rest: point + rest + (percent ? "%" : "") }, spec);
}

function floatDigits(magnitude: number, { type, precision, alternate }: Spec): string {
  checkDigits(precision ?? 0);
  if (/[fF%]/.test(type)) return fixed(magnitude, precision ?? 6);
  if (/[eE]/.test(type)) return scientific(significantDigits(magnitude, (precision ?? 6) + 1));
  if (type === "" && precision === undefined) return withFraction(general(significantDigits(magnitude), 16));
  const count = Math.max(1, precision ?? 6);
  const { digits, power } = significantDigits(magnitude, count);
  const shown = { digits: alternate ? digits : digits.replace(/(?<=.)0+$/, ""), power };
  return type === "" ? withFraction(general(shown, count - 1)) : general(shown, count);
}

function assemble(
  { prefix, digits, rest }: Record<"prefix" | "digits" | "rest", string>,
  spec: Spec,
): string {
  const room = spec.width - prefix.length - rest.length;
  const grouped = spec.grouping === "" || digits === "" ? digits : group(digits, room, spec);
  if (spec.align === "=") return prefix + repeat(spec.fill, room - grouped.length) + grouped + rest;
  return pad(prefix + grouped + rest, spec, ">");
}

/** Zeros that fill the `room` are grouped with the digits. */
function group(digits: string, room: number, spec: Spec): string {
  countCharacters(spec.width);
  const size = /[boxX]/.test(spec.type) ? 4 : 3;
  const zeroFilled = spec.align === "=" && spec.fill === "0";
  const all = zeroFilled ? digits.padStart(room - Math.floor((room - 1) / (size + 1)), "0") : digits;
  const groups: string[] = [];
  for (let end = all.length; end > 0; end -= size) groups.push(all.slice(Math.max(0, end - size), end));
  return groups.reverse().join(spec.grouping);
}

function pad(text: string, { fill, align, width }: Spec, usualAlign: string): string {
  const gap = width - textLength(text);
  const before = { "<": 0, "^": Math.floor(gap / 2) }[align || usualAlign] ?? gap;
  return repeat(fill, before) + text + repeat(fill, gap - before);
}
