// A record in a form. Every value is the text that was typed, so that no digit is lost on the way.
import type { Values } from "../api/records.ts";
import type { Field } from "../api/specs.ts";
import { type Difference, differences } from "../ui/difference.ts";
import { member } from "./columns.ts";

/** Undefined is a value that is not set. */
export type Entry = string | undefined | Entries | Entry[];
export type Entries = Map<string, Entry>;

/** Messages by path, such as `items[2].price`. */
export type FormProblems = Map<string, string>;

export function toEntries(fields: readonly Field[], values: unknown): Entries {
  return new Map(
    fields.map((field): [string, Entry] => {
      const value = member(values, field.name);
      if (!field.is_list) return [field.name, toEntry(field, value)];
      return [field.name, Array.isArray(value) ? value.map((item) => toEntry(field, item)) : []];
    }),
  );
}

function toEntry({ type, fields }: Field, value: unknown): Entry {
  if (value === undefined) return undefined;
  if (type === "object") return toEntries(fields, value);
  return type === "json" ? JSON.stringify(value, null, 2) : Object.is(value, -0) ? "-0" : String(value);
}

/** Numbers go as text, which ProtoJSON reads exactly. What cannot be sent at all is noted in `problems`. */
export function toValues(
  fields: readonly Field[],
  entries: Entries,
  problems: FormProblems,
  above = "",
): Values {
  const members = fields.flatMap((field) => {
    const path = above + field.name;
    const entry = entries.get(field.name);
    const value = Array.isArray(entry)
      ? entry.map((item, index) => toValue(field, item ?? "", problems, `${path}[${index}]`))
      : toValue(field, entry, problems, path);
    return value === undefined ? [] : [[field.name, value]];
  });
  return Object.fromEntries(members);
}

function toValue({ type, fields }: Field, entry: Entry, problems: FormProblems, path: string): unknown {
  if (entry instanceof Map) return toValues(fields, entry, problems, `${path}.`);
  if (typeof entry !== "string" || type === "string") return entry;
  if (type === "bool" && entry !== "") return entry === "true";
  if (type !== "json") return entry.trim();
  try {
    return JSON.parse(entry);
  } catch {
    problems.set(path, 'This is not JSON. Text needs quotes, as in "text".');
    return entry;
  }
}

/** Only what differs, so that saving leaves alone what someone else has changed. Null clears. */
export function toPatch(fields: readonly Field[], before: Values, after: Values): Values {
  const members = fields.flatMap(({ name, type, is_list, fields: inner }) => {
    const [old, now] = [member(before, name), member(after, name)];
    if (JSON.stringify(old) === JSON.stringify(now)) return [];
    const isMerged = type === "object" && !is_list && old && now;
    return [[name, isMerged ? toPatch(inner, old as Values, now as Values) : (now ?? null)]];
  });
  return Object.fromEntries(members);
}

export function compareRecords(
  fields: readonly Field[],
  before: Values | undefined,
  after: Values | undefined,
): Difference[] {
  return differences(new Map(flatten(fields, before)), new Map(flatten(fields, after)));
}

function flatten(fields: readonly Field[], values: unknown, above = ""): [string, string][] {
  return fields.flatMap(({ name, type, is_list, fields: inner }): [string, string][] => {
    const value = member(values, name);
    if (value === undefined || (is_list && (value as unknown[]).length === 0)) return [];
    const parts = type === "object" && !is_list ? flatten(inner, value, `${above}${name}.`) : [];
    const isQuoted = is_list || ["string", "bytes", "json", "object"].includes(type);
    return parts.length > 0 ? parts : [[above + name, isQuoted ? JSON.stringify(value) : String(value)]];
  });
}
