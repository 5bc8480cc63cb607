import { join } from "node:path";
import { type ByLanguage, type Language, languages } from "../factory/sdk/languages.ts";
import { localFolder } from "../factory/sdk/publish-locally.ts";
import { UsageError } from "../input/input-error.ts";
import { closest } from "../input/suggest.ts";

const otherNames = new Map<string, Language>([
  ["typescript", "ts"],
  ["js", "ts"],
  ["javascript", "ts"],
  ["py", "python"],
  ["golang", "go"],
]);

export function readLanguages(values: readonly string[] = languages): Language[] {
  const names = values.flatMap((value) => value.split(/[\s,]+/)).filter(Boolean);
  return [...new Set((names.length > 0 ? names : [""]).map(readLanguage))];
}

export function readNames(values: readonly string[], chosen: readonly Language[]): ByLanguage<string> {
  return readPairs("--name", values, chosen);
}

/** A folder for all the languages gets one inside it for each, since their layouts differ. */
export function readRepositories(values: readonly string[], chosen: readonly Language[]): ByLanguage<string> {
  const [only = "", ...others] = values;
  const folder = chosen.length > 1 && others.length === 0 && !/^\w+=/.test(only) && localFolder(only);
  if (folder) return Object.fromEntries(chosen.map((language) => [language, join(folder, language)]));
  return readPairs("--publish", values, chosen);
}

function readLanguage(written: string): Language {
  const name = written.toLowerCase();
  const language = languages.find((it) => it === name) ?? otherNames.get(name);
  if (language !== undefined) return language;
  const likely = closest(name, [...languages, ...otherNames.keys()]);
  const otherwise = 'For another language, give the files of "diecast proto" to its protoc generator.';
  throw new UsageError(
    `"${written}" is not one of ${languages.join(", ")}. ${likely ? `Did you mean "${likely}"? ` : ""}${otherwise}`,
  );
}

function readPairs(flag: string, values: readonly string[], chosen: readonly Language[]): ByLanguage<string> {
  const pairs = new Map<Language, string>();
  for (const written of values) {
    const [, key, value = ""] = /^(?:(\w+)=)?(.*)$/s.exec(written) ?? [];
    if (key === undefined && chosen.length > 1)
      throw new UsageError(`${flag} must say which language it is for, as in ${flag} ${chosen[0]}=<value>.`);
    const language = readLanguage(key ?? chosen[0] ?? "");
    if (!chosen.includes(language)) throw new UsageError(`${flag} names ${language}. Add that to --lang.`);
    if (pairs.has(language)) throw new UsageError(`${flag} is given twice for ${language}. Give it once.`);
    // As when a workflow's variable is not set.
    if (value === "")
      throw new UsageError(`${flag} is empty for ${language}. Give it a value, or leave it out.`);
    pairs.set(language, value);
  }
  return Object.fromEntries(pairs);
}
