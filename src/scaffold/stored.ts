import { existsSync } from "node:fs";
import { InputError } from "../input/input-error.ts";
import { readText } from "../input/read-text.ts";

/** Reads a JSON file that Diecast wrote, if it exists. Each such file is an object with a `version`. */
export function readStored<Stored extends object>(path: string): Partial<Stored> | undefined {
  return existsSync(path) ? parseStored(readText(path), path) : undefined;
}

export function parseStored<Stored extends object>(text: string, path: string): Partial<Stored> {
  let stored: Partial<Stored>;
  try {
    stored = JSON.parse(text);
  } catch {
    // The parser's own message quotes the text, which may be a password.
    throw new InputError(`${path}: this is not valid JSON. Mend the file, or restore an earlier copy.`);
  }
  requireVersion(stored, path);
  return stored;
}

export function requireVersion(stored: unknown, path: string): void {
  const { version } = Object(stored) as { version?: unknown };
  if (version === 1) return;
  if (typeof version === "number" && version > 1) {
    throw new InputError(`${path}: a newer Diecast wrote this (format ${version}). Upgrade Diecast.`);
  }
  throw new InputError(`${path}: expected an object with "version": 1.`);
}
