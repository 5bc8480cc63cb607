import type { Command } from "commander";
import { flagsHelp, parseFlags } from "../runtime/server/flags.ts";
import type { SettingTable } from "../runtime/server/setting.ts";

const prefix = "DIECAST";

/**
 * Lets a command take a table's settings beside its own options. The runtime reads them, not commander,
 * so that they work alike here and in a generated repository.
 */
export function acceptSettings<Values>(command: Command, listed: SettingTable<Values>): Command {
  return command
    .allowUnknownOption()
    .allowExcessArguments()
    .addHelpText("after", () => `\n${flagsHelp(listed, prefix)}`);
}

/** In an action: the command's settings, and its arguments without them. */
export async function readSettings<Values>(
  command: Command,
  table: SettingTable<Values>,
): Promise<{ settings: Values; operands: string[] }> {
  const { flags, operands, wantsHelp } = parseFlags(command.args, table);
  if (wantsHelp) command.help();
  const missing = command.registeredArguments.filter(({ required }) => required)[operands.length];
  if (missing !== undefined) command.error(`error: missing required argument '${missing.name()}'`);
  const { resolveSettings } = await import("../runtime/server/resolve-settings.ts");
  return { settings: resolveSettings(table, { flags, env: process.env, prefix }), operands };
}
