import type { Command } from "commander";
import { studioSettingTable } from "../studio/settings.ts";
import { acceptSettings, readSettings } from "./setting-flags.ts";

export function addStudioCommand(program: Command): void {
  const command = program
    .command("studio")
    .description("design, host and browse services in a web app")
    .argument("[specs...]", "spec files, or folders of them, to add if they are new")
    .action(() => studio(command));
  acceptSettings(command, studioSettingTable).addHelpText(
    "after",
    `
Examples:
  diecast studio
  diecast studio specs --datastore shop.db --workspace ~/code`,
  );
}

async function studio(command: Command): Promise<void> {
  const { settings, operands: paths } = await readSettings(command, studioSettingTable);
  const { loadSpecs } = await import("../spec/load-specs.ts");
  const { runStudio } = await import("../studio/run-studio.ts");
  await runStudio(loadSpecs(paths), settings);
}
