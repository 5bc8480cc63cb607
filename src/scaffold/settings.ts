/** What Diecast keeps for a user between runs. */
import { renameSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { describeFileError } from "../input/file-error.ts";
import { InputError } from "../input/input-error.ts";
import { makeFolder } from "../input/make-folder.ts";
import { readStored } from "./stored.ts";

function settingsFolder(): string {
  const { DIECAST_HOME, XDG_CONFIG_HOME, APPDATA } = process.env;
  if (DIECAST_HOME) return resolve(DIECAST_HOME);
  return join(XDG_CONFIG_HOME || APPDATA || join(homedir(), ".config"), "diecast");
}

/** The settings file `<name>.json`, or nothing if it was never written. */
export function readSettings<Settings extends object>(name: string): Partial<Settings> {
  return readStored<Settings>(join(settingsFolder(), `${name}.json`)) ?? {};
}

/** Replaces the settings file `<name>.json` in one step. Only its owner can read it, from the first byte. */
export function writeSettings(name: string, settings: object): void {
  const path = join(settingsFolder(), `${name}.json`);
  const draft = `${path}.${process.pid}`;
  try {
    makeFolder(settingsFolder(), 0o700);
    writeFileSync(draft, `${JSON.stringify({ version: 1, ...settings }, null, 2)}\n`, { mode: 0o600 });
    renameSync(draft, path);
  } catch (cause) {
    const problem = `${path}: cannot save the settings: ${describeFileError(cause)}.`;
    throw new InputError(`${problem} Set DIECAST_HOME to another folder.`, { cause });
  }
}
