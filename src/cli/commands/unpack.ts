import type { CliCommand } from "../command.ts";
import { FlagsCommand } from "../flags-command.ts";
import { reportGenerated } from "../report-generated.ts";
import { jsonOption } from "../shared-options.ts";
import { addTemplateFlags, type TemplateFlags, templateOptions } from "../template-options.ts";

interface UnpackFlags extends TemplateFlags {
  readonly overwrite?: boolean;
}

export function createCommand(): CliCommand {
  const command = new FlagsCommand("unpack")
    .usage("[options] <remote>[@ref] <output> [-flag value]...")
    .argument("<remote>", "a git address, or owner/repo on GitHub")
    .argument("<output>", "the project's folder");
  addTemplateFlags(command)
    .option("--overwrite", "write into a folder that is not empty")
    .option("--dry-run", "list the files, and write nothing")
    .addOption(jsonOption())
    .examples(
      "diecast unpack securenative/packman-init my-project -author Ann",
      "diecast unpack https://git.example.com/team/api.git@v2 shop -port 4000 --trust",
    )
    .action(async (source: string, dir: string, flags: UnpackFlags) => {
      const { unpack } = await import("../../scaffold/packman/unpack.ts");
      const options = await templateOptions(flags, command.flags);
      const { overwrite, dryRun } = flags;
      reportGenerated(await unpack({ ...options, source, dir, overwrite, dryRun }), flags);
    });
  return command;
}
