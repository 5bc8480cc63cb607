import { type StudioSettings, studioSettingTable } from "../../studio/settings.ts";
import type { CliCommand } from "../command.ts";
import { requireSpecs } from "../not-a-spec.ts";
import { SettingsCommand } from "../settings-command.ts";
import { serverAdvice } from "../shared-options.ts";

export function createCommand(): CliCommand {
  return new SettingsCommand("studio", studioSettingTable)
    .argument("[specs...]", "spec files, or folders of them, to add if they are new")
    .examples("diecast studio", "diecast studio specs --datastore shop.db --workspace ~/code")
    .advise(serverAdvice)
    .action(studio);
}

async function studio(paths: string[], _: object, command: SettingsCommand<StudioSettings>): Promise<void> {
  const settings = await command.readSettings();
  requireSpecs(paths);
  const { loadSpecs } = await import("../../spec/load-specs.ts");
  const { runStudio } = await import("../../studio/run-studio.ts");
  await runStudio(loadSpecs(paths), settings);
}
