// A spec has no name or ending of its own, and many other files have a `name` and `fields` too.
import { parse as parseJson } from "jsonc-parser";
import picomatch from "picomatch";
import { parseDocument } from "yaml";
import { closest } from "../../../src/input/suggest.ts";
import { choicesOf, keysOf, schemaAt } from "./schema.ts";

export type Syntax = "json" | "yaml";

/** The largest model fits many times over. A longer file is data, and parsing it would stall the editor. */
export const maxSpecLength = 512 * 1024;

const modelKeys = [...keysOf(schemaAt([])).keys()];
const fieldKeys = [...keysOf(schemaAt(["fields", 0])).keys()];
const typeNames = choicesOf(schemaAt(["fields", 0, "type"])).map(({ value }) => String(value));

/** What the setting `diecast.specs` says of a path from the workspace's folder, if anything. `false` wins. */
export function ruleFor(path: string, rules: Readonly<Record<string, boolean>>): boolean | undefined {
  const verdicts = Object.entries(rules)
    .filter(([pattern]) => pattern !== "" && picomatch.isMatch(path, pattern, { dot: true }))
    .map(([, isSpec]) => isSpec);
  return verdicts.length === 0 ? undefined : verdicts.every(Boolean);
}

/** A spec with mistakes must still count, so a slip of the keyboard is taken for the word that was meant. */
export function looksLikeSpec(text: string, syntax: Syntax): boolean {
  if (text.length > maxSpecLength || !text.includes("fields")) return false;
  const model = valueIn(text, syntax);
  if (!isObject(model) || !("name" in model && "fields" in model)) return false;
  if (typeof model.$schema === "string" && !model.$schema.endsWith("spec.schema.json")) return false;
  const items = model.fields ?? [];
  if (!Array.isArray(items)) return false;

  const fields = items.filter((item) => item !== null);
  if (fields.some((field) => isObject(field) && "type" in field && ("is_key" in field || "is_list" in field)))
    return true;
  return hasOnly(model, modelKeys) && fields.filter(isOurField).length * 2 >= fields.length;
}

function isOurField(field: unknown): boolean {
  if (!isObject(field) || !hasOnly(field, fieldKeys)) return false;
  return typeof field.type === "string" && closest(field.type, typeNames) !== undefined;
}

function hasOnly(object: object, keys: readonly string[]): boolean {
  return Object.keys(object).every((key) => closest(key, keys) !== undefined);
}

/** As much as can be read. Both parsers go on after a fault. */
function valueIn(text: string, syntax: Syntax): unknown {
  try {
    return syntax === "json"
      ? parseJson(text)
      : parseDocument(text, { merge: true, logLevel: "error" }).toJS();
  } catch {
    // An alias without its anchor, or nesting without end.
    return undefined;
  }
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
