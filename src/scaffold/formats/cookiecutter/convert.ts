/** Between answers, which are JSON, and Python's values. */
import { isList, isMap } from "../../answers/values.ts";
import { str } from "../../languages/jinja/python/repr.ts";
import { Dict, itemsOf, type Value } from "../../languages/jinja/python/values.ts";
import type { Value as Answer } from "../../template.ts";

export function toPython(answer: Answer): Value {
  if (isList(answer)) return answer.map(toPython);
  if (isMap(answer)) return new Dict([...answer].map(([key, member]) => [key, toPython(member)]));
  return typeof answer === "number" && Number.isSafeInteger(answer) ? BigInt(answer) : answer;
}

export function toAnswer(value: Value): Answer {
  if (typeof value === "bigint") return Number(value);
  if (value === null || typeof value !== "object") return value;
  if (value instanceof Dict)
    return new Map(value.entries().map(([key, member]) => [str(key), toAnswer(member)]));
  return itemsOf(value)?.map(toAnswer) ?? str(value);
}

/** A copy that a template can change without changing `value`. */
export function deepCopy(value: Value): Value {
  if (Array.isArray(value)) return value.map(deepCopy);
  if (!(value instanceof Dict)) return value;
  return new Dict(
    value.entries().map(([key, member]) => [key, deepCopy(member)]),
    value,
  );
}
