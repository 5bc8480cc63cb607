/** `~/.cookiecutterrc`, or the file that `COOKIECUTTER_CONFIG` names. */
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { InputError } from "../../../input/input-error.ts";
import type { Dialect } from "../../answers/answers-file.ts";
import { isMap } from "../../answers/values.ts";
import type { Value } from "../../template.ts";

export interface UserConfig {
  readonly path: string;
  readonly defaults: ReadonlyMap<string, Value>;
  readonly abbreviations: ReadonlyMap<string, Value>;
}

/** Cookiecutter reads YAML 1.1, in which a bare `yes` is true. */
const pyYaml: Dialect = {
  options: { version: "1.1", uniqueKeys: false },
  // Its parser leaves `y` and `n` as text, and these others end up as text that reads the same.
  staysText: ({ value, source = "" }) => /^[yn]$|^\d+\.0$/i.test(source) || value instanceof Date,
};

export async function readUserConfig(): Promise<UserConfig | undefined> {
  const named = process.env.COOKIECUTTER_CONFIG;
  const path = named || join(homedir(), ".cookiecutterrc");
  if (!named && !existsSync(path)) return undefined;

  const { readAnswersFile } = await import("../../answers/answers-file.ts");
  const config = readAnswersFile(path, pyYaml);
  const section = (name: string): ReadonlyMap<string, Value> => {
    const value = config.get(name) ?? new Map();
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
