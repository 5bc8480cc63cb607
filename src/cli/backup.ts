import type { Command } from "commander";
import { InputError } from "../input/input-error.ts";
import { settingTable } from "../runtime/server/settings.ts";
import { acceptSettings, readSettings } from "./setting-flags.ts";

export function addBackupCommand(program: Command): void {
  const command = program
    .command("backup")
    .description("save a SQLite datastore to a new file, even while it is served")
    .argument("<file>", "the file to write")
    .action(() => backup(command));
  acceptSettings(command, { datastore: { ...settingTable.datastore, help: "the SQLite file" } }).addHelpText(
    "after",
    "\nExample:\n  diecast backup backups/monday.db --datastore shop.db",
  );
}

async function backup(command: Command): Promise<void> {
  // All of a server's settings are read, so that its config file works here too.
  const { settings, operands } = await readSettings(command, settingTable);
  const [file] = operands;
  if (file === undefined || operands.length > 1) {
    throw new InputError("Name one file to write: diecast backup <file> --datastore <the file to save>");
  }
  const { backUp } = await import("../runtime/stores/sqlite/backup.ts");
  await backUp(settings.datastore, file);
  console.log(`Saved ${settings.datastore} to ${file}. To restore it, serve with --datastore ${file}.`);
}
