// What the schema has to offer, and to say, at a cursor.
import type { Cursor } from "./cursor.ts";
import type { Syntax } from "./recognise.ts";
import { choicesOf, keysOf, type Schema, schemaAt } from "./schema.ts";

export interface Suggestion {
  readonly label: string;
  /** What takes the word's place. */
  readonly text: string;
  readonly detail?: string | undefined;
  readonly description?: string | undefined;
  /** A key whose values are worth offering at once. */
  readonly hasChoices?: boolean;
}

/** In the schema's order, with the required keys first. */
export function suggestionsAt({ path, isKey, siblings, hasColon }: Cursor, syntax: Syntax): Suggestion[] {
  const write = (value: string | boolean): string => (syntax === "json" ? JSON.stringify(value) : `${value}`);
  const schema = schemaAt(path);
  if (!isKey)
    return choicesOf(schema).map(({ value, description }) => ({
      label: `${value}`,
      text: write(value),
      detail: description?.replace(/^Holds |, such as .*|\.$/g, ""),
      description,
    }));

  const rank = (key: string): number => (schema?.required?.includes(key) ? 0 : key === "$schema" ? 2 : 1);
  return [...keysOf(schema)]
    .filter(([key]) => !siblings.includes(key))
    .sort(([a], [b]) => rank(a) - rank(b))
    .map(([key, value]) => ({
      label: key,
      text: hasColon ? write(key) : `${write(key)}: `,
      detail: kindOf(key, value, schema),
      description: value.description,
      hasChoices: !hasColon && choicesOf(value).length > 0,
    }));
}

/** The least spec, as a snippet. An empty file is no spec yet, so it is offered nothing else. */
export const starters: Readonly<Record<Syntax, string>> = {
  yaml: `name: \${1:Book}\nfields:\n  - { name: \${2:title}, type: \${3:string} }\n`,
  json: `{\n\t"name": "\${1:Book}",\n\t"fields": [\n\t\t{ "name": "\${2:title}", "type": "\${3:string}" }\n\t]\n}\n`,
};

/** Markdown about the key or the value under the cursor. */
export function helpAt({ path, isKey, word }: Cursor): string | undefined {
  const schema = schemaAt(path);
  if (!isKey) {
    const description = choicesOf(schema).find(({ value }) => value === word)?.description;
    return description && `\`${word}\`\n\n${description}`;
  }
  const value = keysOf(schema).get(word);
  if (value === undefined) return undefined;
  const names = value.anyOf ? choicesOf(value).map((choice) => `\`${choice.value}\``) : [];
  const choices = names.length > 0 ? `\n\nOne of ${names.join(", ")}.` : "";
  return `\`${word}\`: ${kindOf(word, value, schema)}\n\n${value.description}${choices}`;
}

const kindNames: Record<string, string> = {
  string: "text",
  boolean: "true or false",
  integer: "whole number",
  array: "list",
};

function kindOf(key: string, { type = "any value" }: Schema, object: Schema | undefined): string {
  const kind = [type].flat().map((name) => kindNames[name] ?? name);
  return kind.join(" or ") + (object?.required?.includes(key) ? ", required" : "");
}
