import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../input/input-error.ts";
import type { PlannedFile } from "../../scaffold/template.ts";
import { allOrNothing } from "../../scaffold/write/journal.ts";
import type { Files } from "./ecosystem.ts";

export function readFiles(folder: string): Files {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return new Map(
    paths
      .filter((path) => statSync(join(folder, path)).isFile())
      .map((path) => [path.split(sep).join("/"), readFileSync(join(folder, path))]),
  );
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

/** The folder that a repository's address names, if it is one on this machine. */
export function localFolder(repository: string): string | undefined {
  if (repository.startsWith("file:")) return fileURLToPath(repository);
  return /^[^/\\]{2,}:/.test(repository) ? undefined : repository;
}

/** A version that is out must stay as it is, because its users have its checksum. */
export function requireUnpublished(files: Files, folder: string): void {
  const taken = [...files.keys()].map((path) => join(folder, path)).find((path) => existsSync(path));
  if (taken !== undefined) throw new InputError(`${taken} is published already. Give a new --version.`);
}

export function publishToFolder(files: Files, folder: string): Promise<void> {
  requireUnpublished(files, folder);
  return writeFiles(files, folder);
}
