/** `~/.cookiecutterrc`, or the file that `COOKIECUTTER_CONFIG` names. */
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { InputError } from "../../../input/input-error.ts";
import { readText } from "../../../input/read-text.ts";
import { isMap, toValue } from "../../answers/values.ts";
import type { Value } from "../../template.ts";

export interface UserConfig {
  readonly path: string;
  readonly defaults: ReadonlyMap<string, Value>;
  readonly abbreviations: ReadonlyMap<string, Value>;
}

export async function readUserConfig(): Promise<UserConfig | undefined> {
  const named = process.env.COOKIECUTTER_CONFIG;
  const path = named || join(homedir(), ".cookiecutterrc");
  if (!named && !existsSync(path)) return undefined;

  const { parseDocument, visit } = await import("yaml");
  // Cookiecutter reads YAML 1.1, in which a bare `yes` is true.
  const document = parseDocument(readText(path), { version: "1.1", uniqueKeys: false });
  const [error] = document.errors;
  if (error) {
    const [reason] = error.message.split(" at line ");
    throw new InputError(`${path}:${error.linePos?.[0].line ?? 1}: ${reason}. Write the file as YAML.`);
  }
  visit(document, {
    Scalar(_, node): void {
      // Its parser leaves `y` and `n` as text, and these others end up as text that reads the same.
      const staysText = /^[yn]$|^\d+\.0$/i.test(node.source ?? "") || node.value instanceof Date;
      if (staysText) node.value = node.source;
    },
  });
  const config = toValue(document.toJS({ mapAsMap: true }) ?? {});
  const section = (name: string): ReadonlyMap<string, Value> => {
    const value = isMap(config) ? (config.get(name) ?? new Map()) : undefined;
    if (isMap(value)) return value;
    throw new InputError(`${path}: expected names and their values under "${name}:".`);
  };
  return { path, defaults: section("default_context"), abbreviations: section("abbreviations") };
}

/** `source`, spelt out if it is one of the user's abbreviations, alone or before a colon. */
export async function expandAbbreviation(source: string): Promise<string> {
  const abbreviations = (await readUserConfig())?.abbreviations;
  const [, prefix = "", rest = ""] = /^([^:]*):?(.*)$/s.exec(source) ?? [];
  const pattern = abbreviations?.get(source) ?? abbreviations?.get(prefix);
  return typeof pattern === "string" ? pattern.split(/\{0?\}/).join(rest) : source;
}
