import type { ParseOptionsResult } from "commander";
import { UsageError } from "../input/input-error.ts";
import { CliCommand } from "./command.ts";

/** A command that takes Packman's free-form flags, `-port 4000`, beside its own `--options`. */
export class FlagsCommand extends CliCommand {
  readonly flags = new Map<string, string>();
  readonly #ownFlags: RegExp | undefined;

  /** `ownFlags` matches the arguments with one dash that are the command's, and not the template's. */
  constructor(name: string, ownFlags?: RegExp) {
    super(name);
    this.#ownFlags = ownFlags;
  }

  override parseOptions(args: string[]): ParseOptionsResult {
    const waiting = [...args];
    const own: string[] = [];
    for (let arg = waiting.shift(); arg !== undefined; arg = waiting.shift()) {
      const [, name, attached] = /^-([^-=][^=]*)(?:=(.*))?$/s.exec(arg) ?? [];
      // Only with nothing after it is -h a call for help: `-h localhost` is a flag.
      if (name === undefined || this.#ownFlags?.test(arg) || (arg === "-h" && waiting.length === 0)) {
        own.push(arg);
        continue;
      }
      const value = attached ?? waiting.shift();
      if (value === undefined)
        throw new UsageError(`The flag ${arg} has no value. Flags come in pairs, such as -port 4000.`);
      this.flags.set(name, value);
    }
    return super.parseOptions(own);
  }
}
