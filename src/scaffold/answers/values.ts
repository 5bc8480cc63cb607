import type { Value } from "../template.ts";

export const isMap = (value: Value | undefined): value is ReadonlyMap<string, Value> => value instanceof Map;
export const isList = (value: Value | undefined): value is readonly Value[] => Array.isArray(value);

/** As JSON, in key order. With `margin`, the indent of its first line, each key gets a line of its own. */
export function toJson(value: Value, margin?: string): string {
  if (isList(value)) return `[${value.map((item) => toJson(item)).join(", ")}]`;
  if (!isMap(value)) return JSON.stringify(value);
  const inner = margin === undefined ? undefined : `${margin}  `;
  const members = [...value].map(([key, member]) => `${JSON.stringify(key)}: ${toJson(member, inner)}`);
  if (inner === undefined || members.length === 0) return `{${members.join(", ")}}`;
  return `{\n${inner}${members.join(`,\n${inner}`)}\n${margin}}`;
}

/** As a person would type it. */
export function showValue(value: Value): string {
  return typeof value === "string" ? value : toJson(value);
}

export function sameValue(a: Value, b: Value): boolean {
  return toJson(a) === toJson(b);
}

/** From plain data, such as parsed JSON. What JSON cannot hold becomes null. */
export function toValue(data: unknown): Value {
  if (typeof data === "string" || typeof data === "number" || typeof data === "boolean") return data;
  if (typeof data !== "object" || data === null) return null;
  if (Array.isArray(data)) return data.map(toValue);
  const members = data instanceof Map ? [...data] : Object.entries(data);
  return new Map(members.map(([key, member]) => [String(key), toValue(member)]));
}
