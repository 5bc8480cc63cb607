import { existsSync } from "node:fs";
import { InputError } from "../input/input-error.ts";
import { readText } from "../input/read-text.ts";

/** Reads a JSON file that Diecast wrote, if it exists. Each such file is an object with a `version`. */
export function readStored<Stored extends object>(path: string): Partial<Stored> | undefined {
  return existsSync(path) ? parseStored(readText(path), path) : undefined;
}

export function parseStored<Stored extends object>(text: string, path: string): Partial<Stored> {
  let stored: (Partial<Stored> & { version?: unknown }) | null;
  try {
    stored = JSON.parse(text);
  } catch {
    // The parser's own message quotes the text, which may be a password.
    throw new InputError(`${path}: this is not valid JSON. Mend the file, or restore an earlier copy.`);
  }
  if (stored?.version === 1) return stored;
  if (typeof stored?.version === "number" && stored.version > 1) {
    throw new InputError(`${path}: a newer Diecast wrote this (format ${stored.version}). Upgrade Diecast.`);
  }
  throw new InputError(`${path}: expected an object with "version": 1.`);
}
