import { checkSize } from "../../limits.ts";
import { alikeSequences } from "./compare.ts";
import { isNegative, nearestFloat, power } from "./floats.ts";
import { asIndex } from "./functions.ts";
import { checkDigits, checkInt, countItems } from "./meter.ts";
import { widen } from "./numbers.ts";
import { percentFormat } from "./percent-format.ts";
import { escapedText } from "./repr.ts";
import { repeat } from "./text.ts";
import { aType, Fault, itemsOf, Markup, numberOf, Tuple, textOf, type Value } from "./values.ts";

export type Operator = "+" | "-" | "*" | "/" | "//" | "%" | "**";

export function calculate(operator: Operator, left: Value, right: Value): Value {
  const [a, b] = [numberOf(left), numberOf(right)];
  if (a !== undefined && b !== undefined) return calculateNumbers(operator, a, b);
  let result: Value | undefined;
  if (operator === "+") result = concatenate(left, right);
  if (operator === "*") result = replicate(left, right) ?? replicate(right, left);
  if (operator === "%" && typeof left === "string") result = percentFormat(left, right);
  if (operator === "%" && left instanceof Markup) {
    result = new Markup(percentFormat(left.text, right, escapedText));
  }
  if (result !== undefined) return result;
  const hint =
    operator === "+" && (textOf(left) ?? textOf(right)) !== undefined ? ' Join text with "~".' : "";
  throw new Fault(`"${operator}" does not work on ${aType(left)} and ${aType(right)}.${hint}`);
}

function calculateNumbers(operator: Operator, a: bigint | number, b: bigint | number): bigint | number {
  const divides = operator === "/" || operator === "//" || operator === "%";
  if ((divides && Number(b) === 0) || (operator === "**" && Number(a) === 0 && b < 0)) {
    throw new Fault("division by zero.");
  }
  if (typeof a === "bigint" && typeof b === "bigint") {
    if (operator === "/") return nearestFloat(a, b);
    if (operator !== "**" || b >= 0n) return checkInt(onInts[operator](a, b));
  }
  return onFloats[operator](widen(a), widen(b));
}

/** The remainder has the divisor's sign, and division rounds down. */
function intModulo(a: bigint, b: bigint): bigint {
  return ((a % b) + b) % b;
}

const onInts: Record<Exclude<Operator, "/">, (a: bigint, b: bigint) => bigint> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "//": (a, b) => (a - intModulo(a, b)) / b,
  "%": intModulo,
  "**": (a, b) => {
    if (b > 1n && (a > 1n || a < -1n)) checkDigits(Math.log10(Math.abs(Number(a))) * Number(b));
    return a ** b;
  },
};

function floatModulo(a: number, b: number): number {
  const rest = a % b;
  if (rest === 0) return b < 0 ? -0 : 0;
  return rest < 0 === b < 0 ? rest : rest + b;
}

const onFloats: Record<Operator, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "//": (a, b) => {
    const quotient = Math.round((a - floatModulo(a, b)) / b);
    if (quotient !== 0) return quotient;
    return isNegative(a / b) ? -0 : 0;
  },
  "%": floatModulo,
  "**": (a, b) => {
    const result = power(a, b);
    if (Number.isFinite(result) || !Number.isFinite(a + b)) return result;
    throw new Fault("this power is too large for a float, or not a real number.");
  },
};

function concatenate(left: Value, right: Value): Value | undefined {
  const [a, b] = [textOf(left), textOf(right)];
  if (a !== undefined && b !== undefined) {
    checkSize(a.length + b.length);
    const safe = left instanceof Markup || right instanceof Markup;
    return safe ? new Markup(escapedText(left) + escapedText(right)) : a + b;
  }
  const [first, second] = alikeSequences(left, right) ?? [];
  if (!first || !second) return undefined;
  countItems(first.length + second.length);
  return like(left, [...first, ...second]);
}

function replicate(sequence: Value, times: Value): Value | undefined {
  if (typeof numberOf(times) !== "bigint") return undefined;
  const count = Math.max(0, asIndex(times));
  const text = textOf(sequence);
  if (text !== undefined) return textLike(sequence, repeat(text, count));
  const items = itemsOf(sequence);
  if (!items) return undefined;
  const length = items.length * count;
  countItems(length);
  return like(
    sequence,
    Array.from({ length }, (_, index) => items[index % items.length] ?? null),
  );
}

/** `items` as a tuple if `model` is one, or else as a list. */
export function like(model: Value, items: Value[]): Value {
  return model instanceof Tuple ? new Tuple(items) : items;
}

/** `text`, marked safe if `model` is. */
export function textLike(model: Value, text: string): string | Markup {
  return model instanceof Markup ? new Markup(text) : text;
}
