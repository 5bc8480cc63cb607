/** A folder on this machine, in the place of a registry. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../input/input-error.ts";
import { type Files, writeFiles } from "../files.ts";

/** The folder that a repository's address names, if it is one on this machine. */
export function localFolder(repository: string): string | undefined {
  if (repository.startsWith("file:")) return fileURLToPath(repository);
  return /^[^/\\]{2,}:/.test(repository) ? undefined : repository;
}

/** A version that is out must stay as it is, because its users have its checksum. */
export function requireUnpublished(files: Files, folder: string): void {
  const taken = [...files.keys()].map((path) => join(folder, path)).find((path) => existsSync(path));
  if (taken !== undefined)
    throw new InputError(`${taken} is published already. Give a new --package-version.`);
}

export function publishToFolder(files: Files, folder: string): Promise<void> {
  requireUnpublished(files, folder);
  return writeFiles(files, folder);
}
