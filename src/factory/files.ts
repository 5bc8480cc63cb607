import { readFileSync } from "node:fs";
import type { PlannedFile } from "../scaffold/template.ts";
import { listTree } from "../scaffold/template-files.ts";
import { allOrNothing } from "../scaffold/write/journal.ts";

/** Contents by path, with `/`. */
export type Files = ReadonlyMap<string, string | Uint8Array>;

export function readFiles(folder: string): Files {
  const files = listTree(folder).filter(({ kind }) => kind === "file");
  return new Map(files.map(({ path, location }) => [path, readFileSync(location)]));
}

export function asEntries(files: Files): PlannedFile[] {
  return Array.from(files, ([path, content]) => ({ kind: "file", path, content, mode: 0o644 }));
}

export function writeFiles(files: Files, folder: string): Promise<void> {
  return allOrNothing(folder, async (journal) => journal.write(asEntries(files)));
}

export function inFolder(folder: string, files: Files): Files {
  return new Map(Array.from(files, ([path, content]) => [`${folder}/${path}`, content]));
}

export function byPath([a]: readonly [string, unknown], [b]: readonly [string, unknown]): number {
  return a < b ? -1 : 1;
}
