/** What `diecast script` and `diecast config github` keep. Passwords and tokens are with the credentials. */
import { InputError } from "../../input/input-error.ts";
import { readSettings, writeSettings } from "../settings.ts";

interface PackmanSettings {
  /** The program and arguments that run every template's script, in place of the one its extension picks. */
  runner: readonly string[] | undefined;
  /** Whether the repositories that `pack` creates are private. */
  privateRepositories: boolean;
}

export function packmanSettings(): Partial<PackmanSettings> {
  return readSettings<PackmanSettings>("packman");
}

export function changePackmanSettings(change: Partial<PackmanSettings>): void {
  writeSettings("packman", { ...packmanSettings(), ...change });
}

/** Splits a command at spaces outside quotes. No shell reads it, and a backslash is just part of a path. */
export function splitCommand(command: string): string[] {
  const word = /(?:"[^"]*"|'[^']*'|[^\s"'])+/g;
  if (command.replace(word, "").trim() !== "")
    throw new InputError(`A quote in the command is never closed: ${command}`);
  return (command.match(word) ?? []).map((text) => text.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}
