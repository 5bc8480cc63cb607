/** Laying other values over the defaults of `cookiecutter.json`. */
import { toBoolean } from "../../answers/typed-answer.ts";
import { equals } from "../../languages/jinja/python/compare.ts";
import { repr } from "../../languages/jinja/python/repr.ts";
import { Dict, type Value } from "../../languages/jinja/python/values.ts";
import type { Value as Answer } from "../../template.ts";
import { toPython } from "./convert.ts";

/**
 * Applies a user's own defaults, which are for all templates, so unknown names are passed over.
 * As in Cookiecutter, the first that does not fit ends this; what is wrong with it is returned.
 */
export function applyDefaults(variables: Dict, defaults: ReadonlyMap<string, Answer>): string | undefined {
  for (const [name, answer] of defaults) {
    const written = variables.get(name);
    if (written === undefined) continue;
    const value = overridden(written, toPython(answer));
    if (value === undefined) {
      return `"${name}" cannot be ${repr(toPython(answer))} in this template, so it and the defaults after it are not used.`;
    }
    variables.set(name, value);
  }
  return undefined;
}

/** A variable with `value` as its default, or nothing if it cannot be that. A choice moves to the front. */
export function overridden(written: Value, value: Value): Value | undefined {
  if (!Array.isArray(written)) return merged(written, value);
  const indexOf = (item: Value): number => written.findIndex((choice) => equals(choice, item));
  if (Array.isArray(value)) return value.every((item) => indexOf(item) >= 0) ? value : undefined;
  return indexOf(value) < 0 ? undefined : [value, ...written.toSpliced(indexOf(value), 1)];
}

function merged(written: Value, value: Value): Value | undefined {
  if (typeof written === "boolean" && typeof value === "string") return toBoolean(value);
  if (!(written instanceof Dict && value instanceof Dict)) return value;
  const result = new Dict(written.entries(), written);
  for (const [key, member] of value.entries()) {
    const inner = merged(written.get(key) ?? null, member);
    if (inner === undefined) return undefined;
    result.set(key, inner);
  }
  return result;
}
