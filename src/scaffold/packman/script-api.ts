/** The two sides of Packman's protocol, for a template's script. */
import { readFileSync, writeFileSync } from "node:fs";

/** Every flag is a string. A flag that the user did not give is undefined. */
export interface Flags {
  /** By default, the name of the project's folder. */
  readonly package_name: string;
  /** The project's folder, as an absolute path. */
  readonly package_path: string;
  readonly [name: string]: string | undefined;
}

/** The flags and answers that the template was given. */
export function readFlags(): Flags {
  return JSON.parse(readFileSync(scriptArgument(0), "utf8"));
}

/** Hands over the data that the template's files are rendered with. */
export function writeReply(reply: object): void {
  writeFileSync(scriptArgument(1), JSON.stringify(reply));
}

function scriptArgument(index: number): string {
  const path = process.argv.slice(2)[index];
  if (path === undefined)
    throw new Error("This is a template's script. Run it with: diecast render <template>");
  return path;
}
