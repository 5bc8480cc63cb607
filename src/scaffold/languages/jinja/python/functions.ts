// How a function written in TypeScript takes Python's arguments.
import { suggest } from "../../../../input/suggest.ts";
import { type Arguments, aType, Dict, Fault, Instance, numberOf, textOf, type Value } from "./values.ts";

export type Native = (args: Arguments) => Value;

/** The methods of a type: each takes the object and gives the function. */
export type Methods<T> = ReadonlyMap<string, (self: T) => Native>;

/** A lookup for names that a template chooses. Unlike an object, it inherits none. */
export function table<T>(entries: Record<string, T>): ReadonlyMap<string, T> {
  return new Map(Object.entries(entries));
}

/**
 * A function whose arguments may come by position or by name. `signature` lists the names, with
 * a `?` after each optional one; `body` supplies the defaults.
 */
export function native(signature: string, body: (...values: Value[]) => Value): Native {
  const parameters = signature.match(/\S+/g) ?? [];
  const names = parameters.map((parameter) => parameter.replace("?", ""));
  return ({ positional, keywords }) => {
    if (positional.length > names.length) {
      throw new Fault(`too many arguments: expected ${names.join(", ") || "none"}.`);
    }
    const values = [...positional];
    for (const [name, value] of keywords) {
      const index = names.indexOf(name);
      if (index < 0) throw new Fault(`unknown argument "${name}". ${suggest(name, names)}`);
      if (index < positional.length) throw new Fault(`the argument "${name}" is given twice.`);
      values[index] = value;
    }
    const missing = parameters.find((name, index) => !name.endsWith("?") && values[index] === undefined);
    if (missing !== undefined) throw new Fault(`the argument "${missing}" is missing.`);
    return body(...values);
  };
}

export function callable(call: Native): Instance {
  return new Instance({ type: "function", call });
}

export function byPosition(...positional: Value[]): Arguments {
  return { positional, keywords: new Map() };
}

export function call(callee: Value, args: Arguments): Value {
  if (callee instanceof Instance && callee.can.call) return callee.can.call(args);
  throw new Fault(`${aType(callee)} cannot be called.`);
}

export function asText(value: Value): string {
  const text = textOf(value);
  if (text === undefined) throw new Fault(`expected a str, got ${aType(value)}.`);
  return text;
}

export function asInt(value: Value): bigint {
  const number = numberOf(value);
  if (typeof number !== "bigint") throw new Fault(`expected an int, got ${aType(value)}.`);
  return number;
}

/** An int that is a position, a count or a width. */
export function asIndex(value: Value): number {
  return Number(asInt(value));
}

export function asNumber(value: Value): bigint | number {
  const number = numberOf(value);
  if (number === undefined) throw new Fault(`expected a number, got ${aType(value)}.`);
  return number;
}

export function asDict(value: Value): Dict {
  if (value instanceof Dict) return value;
  throw new Fault(`expected a dict, got ${aType(value)}.`);
}

/** Converts an argument for which None means "not given". */
export function optional<T>(value: Value, convert: (value: Value) => T): T | undefined {
  return value === null ? undefined : convert(value);
}
