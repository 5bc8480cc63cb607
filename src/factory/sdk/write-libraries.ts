import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../input/input-error.ts";
import { pathProblem } from "../../scaffold/paths.ts";
import { readStored } from "../../scaffold/stored.ts";
import { allOrNothing } from "../../scaffold/write/journal.ts";
import { asEntries, inFolder } from "../files.ts";
import type { Language } from "./languages.ts";
import type { BuiltLibrary, Library } from "./library.ts";

/** Lists the files that the last run wrote, so that the next removes those and no others. */
const listName = ".diecast-sdk.json";

export const artifactsFolder = "dist";

/** Writes each library to `<out>/<language>` and its artifacts to `<out>/dist`: all of them, or nothing. */
export function writeLibraries(libraries: readonly (Library | BuiltLibrary)[], out: string): Promise<void> {
  const earlier = libraries.flatMap(({ language }) => earlierFiles(out, language));
  return allOrNothing(out, async (journal) => {
    for (const path of earlier) if (existsSync(join(out, path))) journal.remove(path);
    for (const library of libraries) {
      const list = `${JSON.stringify({ version: 1, files: [...library.files.keys()] }, null, 2)}\n`;
      journal.write(asEntries(inFolder(library.language, new Map([...library.files, [listName, list]]))));
      if ("artifacts" in library) journal.write(asEntries(inFolder(artifactsFolder, library.artifacts)));
    }
  });
}

/** What an earlier run wrote for a language, from `out`. Throws if the folder is someone else's. */
export function earlierFiles(out: string, language: Language): string[] {
  const folder = join(out, language);
  if (!existsSync(folder)) return [];
  const { files } = readStored<{ files: unknown }>(join(folder, listName)) ?? {};
  if (Array.isArray(files)) {
    return files
      .filter((path) => typeof path === "string" && !pathProblem(path))
      .map((path) => `${language}/${path}`);
  }
  if (statSync(folder).isDirectory() && readdirSync(folder).length === 0) return [];
  throw new InputError(`${folder} exists, and diecast sdk did not make it. Name another folder with --out.`);
}
