import { InputError } from "../../../input/input-error.ts";
import { limits } from "../limits.ts";
import { compareText } from "./byte-text.ts";

/**
 * All that a template can hold. `number` is Go's float64 and `bigint` its int. `null` is a nil that
 * the data holds, and `undefined` is no value at all, such as that of a missing key.
 * Objects are `Map`s, so no name that a template asks for can lead to a JavaScript prototype.
 */
export type Value =
  string | boolean | number | bigint | Byte | Complex | null | undefined | Value[] | Map<string, Value>;

/** Go's uint8, which `index` of a string gives. */
export class Byte {
  readonly value: bigint;

  constructor(value: number) {
    this.value = BigInt(value);
  }
}

export class Complex {
  readonly real: number;
  readonly imaginary: number;

  constructor(real: number, imaginary: number) {
    this.real = real;
    this.imaginary = imaginary;
  }
}

export interface TemplateFunction {
  /** How many arguments it needs. */
  readonly takes: number;
  readonly orMore?: boolean;
  /** For `and` and `or`: the first argument of this truth is the result, and the rest are not evaluated. */
  readonly stopsAt?: boolean;
  run(args: Value[]): Value;
}

/** A value that cannot be used as the template asks. Whoever runs the template adds the place. */
export class ValueError extends Error {
  override readonly name: string = "ValueError";
}

/** JSON data as Go's encoding/json reads it, where every number is a float64 unless asked otherwise. */
export function fromJson(json: unknown, wholeNumbers: "float64" | "int" = "float64"): Value {
  function convert(item: unknown, depth: number): Value {
    if (depth > limits.depth)
      throw new InputError(`The template's data is over the limit of ${limits.depth} nested levels.`);
    if (typeof item === "string") return item.toWellFormed();
    if (typeof item === "boolean") return item;
    if (typeof item === "number")
      return wholeNumbers === "int" && Number.isSafeInteger(item) ? BigInt(item) : item;
    if (typeof item !== "object" || item === null) return null;
    if (Array.isArray(item)) return item.map((element) => convert(element, depth + 1));
    const entries = item instanceof Map ? [...item] : Object.entries(item);
    return new Map(entries.map(([key, element]) => [key.toWellFormed(), convert(element, depth + 1)]));
  }
  return convert(json, 0);
}

export function isNil(value: Value): value is null | undefined {
  return value === null || value === undefined;
}

/** The number in an int or a uint8. */
export function integerOf(value: Value): bigint | undefined {
  if (value instanceof Byte) return value.value;
  return typeof value === "bigint" ? value : undefined;
}

/** Every value is true but the zero or empty one of its type. */
export function isTrue(value: Value): boolean {
  if (Array.isArray(value)) return value.length > 0;
  if (value instanceof Map) return value.size > 0;
  if (value instanceof Complex) return value.real !== 0 || value.imaginary !== 0;
  return Boolean(integerOf(value) ?? value);
}

export function typeName(value: Value): string {
  if (isNil(value)) return "<nil>";
  if (typeof value === "string") return "string";
  if (typeof value === "boolean") return "bool";
  if (typeof value === "number") return "float64";
  if (typeof value === "bigint") return "int";
  if (value instanceof Byte) return "uint8";
  if (value instanceof Complex) return "complex128";
  return Array.isArray(value) ? "[]interface {}" : "map[string]interface {}";
}

/** Go walks and prints a map in the order of its keys. */
export function sortedEntries(map: Map<string, Value>): [string, Value][] {
  return [...map].sort(([left], [right]) => compareText(left, right));
}

export function expectString(value: Value): string {
  if (typeof value === "string") return value;
  throw new ValueError(`expected a string, but got ${typeName(value)}.`);
}
