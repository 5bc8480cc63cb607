import { Option } from "commander";
import { UsageError } from "../../input/input-error.ts";
import type { CliCommand } from "../command.ts";
import { FlagsCommand } from "../flags-command.ts";
import { reportGenerated } from "../report-generated.ts";
import { jsonOption } from "../shared-options.ts";
import { addAnswerFlags, type TemplateFlags, templateOptions } from "../template-options.ts";

interface RenderFlags extends Pick<TemplateFlags, "set" | "answers" | "hooks" | "dryRun" | "json"> {
  readonly overwrite?: boolean;
}

export function createCommand(): CliCommand {
  const command = new FlagsCommand("render")
    .usage("[options] (<template> | <package-name> <template> <output>) [-flag value]...")
    .argument("<names...>");
  addAnswerFlags(command)
    .option("--overwrite", "write into a folder that holds more than an earlier rendering")
    .option("--no-hooks", "skip the template's hooks")
    .option("--dry-run", "list the files, and write nothing")
    .addOption(jsonOption())
    // Both say what render does anyway, and a line that works for unpack should work here.
    .addOption(new Option("--trust").hideHelp())
    .addOption(new Option("--no-input").hideHelp())
    .examples(
      "diecast render my-template -port 4000 -author Ann     # writes my-template-rendered",
      "diecast render acme/shop my-template out -port 4000   # names the package and the folder",
    )
    .action(async (names: string[], flags: RenderFlags) => {
      if (names.length !== 1 && names.length !== 3) {
        throw new UsageError("render takes <template>, or <package-name> <template> <output>.");
      }
      const [template = "", packageName, dir] = names.length === 1 ? names : [names[1], names[0], names[2]];
      const { render } = await import("../../scaffold/packman/render.ts");
      const options = await templateOptions({ ...flags, input: false }, command.flags);
      const { overwrite, dryRun } = flags;
      reportGenerated(
        await render({ ...options, source: template, dir, packageName, overwrite, dryRun }),
        flags,
      );
    });
  return command;
}
