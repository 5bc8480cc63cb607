import type { Command } from "commander";
import { settingTable } from "../runtime/server/settings.ts";

export function addKeysCommand(program: Command): void {
  // The runtime reads the arguments and writes the help, as it does in a generated repository.
  const command = program
    .command("keys")
    .description("create, list and revoke API keys")
    .usage("create|list|revoke [options]")
    .helpOption(false)
    .allowUnknownOption()
    .allowExcessArguments()
    .action(async () => {
      const { runKeysCommand } = await import("../runtime/server/access/keys-command.ts");
      await runKeysCommand(settingTable, { usage: "diecast keys", prefix: "DIECAST", args: command.args });
    });
}
