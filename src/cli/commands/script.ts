import { CliCommand } from "../command.ts";

export function createCommand(): CliCommand {
  return new CliCommand("script")
    .argument("[command]", 'such as "go run" or "python3 -X utf8"')
    .option("--reset", "let each script's extension pick its runner again")
    .examples('diecast script "go run"', "diecast script --reset")
    .action(async (command: string | undefined, { reset }: { reset?: boolean }) => {
      const { changePackmanSettings, packmanSettings, splitCommand } = await import(
        "../../scaffold/packman/settings.ts"
      );
      if (reset || command !== undefined) {
        const words = reset ? [] : splitCommand(command ?? "");
        changePackmanSettings({ runner: words.length === 0 ? undefined : words });
      }
      const { runner } = packmanSettings();
      console.log(
        runner === undefined
          ? "Each script's extension picks its runner."
          : `Every script runs with: ${runner.join(" ")}\nTo undo that: diecast script --reset`,
      );
    });
}
