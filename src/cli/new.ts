import type { Command } from "commander";
import type { Generated } from "../scaffold/generate.ts";
import { count, printable, shortPath } from "./show.ts";
import { addTemplateFlags, type TemplateFlags, templateOptions } from "./template-options.ts";

interface NewFlags extends TemplateFlags {
  readonly outputDir?: string;
  readonly overwrite?: boolean;
  readonly keepGit?: boolean;
  readonly dryRun?: boolean;
}

const examples = `
Examples:
  diecast new gh:simonw/click-app my-tool
  diecast new ./template shop --no-input --set name=shop --set db.port=5433
  diecast new https://example.com/templates.git@v2 --directory api --output-dir ~/code`;

export function addNewCommand(program: Command): void {
  const command = program
    .command("new")
    .description("make a project from a template")
    .argument("<source>", "a folder, a zip, a git address (gh:owner/repo[@ref]) or a name from a catalog")
    .argument("[dir]", "the project's folder; without it, the template names one")
    .option("-o, --output-dir <parent>", "where the template makes the folder that it names");
  addTemplateFlags(command)
    .option("--overwrite", "write into a folder that is not empty")
    .option("--keep-git", "keep a Stencil template's .git folder")
    .option("--dry-run", "list the files, and write nothing")
    .addHelpText("after", examples)
    .action(async (source: string, dir: string | undefined, flags: NewFlags) => {
      const { generate } = await import("../scaffold/generate.ts");
      const { outputDir, overwrite, keepGit, dryRun } = flags;
      const options = { ...(await templateOptions(flags)), outputDir, overwrite, keepGit, dryRun };
      reportGenerated(await generate({ ...options, source, dir }), dryRun);
    });
}

export function reportGenerated({ root, plan, skippedHooks }: Generated, dryRun = false): void {
  const paths = plan.entries.filter(({ kind }) => kind !== "folder").map(({ path }) => path);
  const hooks = printable(skippedHooks.join(", "));
  if (dryRun) {
    for (const path of paths.sort()) console.log(printable(path));
    console.error(`Would write ${count(paths.length, "file")} to ${shortPath(root)}.`);
    if (hooks !== "") console.error(`Hooks may change that, and were not run: ${hooks}.`);
    return;
  }
  console.log(`Created ${shortPath(root)} from ${count(paths.length, "file")}.`);
  if (hooks !== "") console.log(`Skipped hooks: ${hooks}.`);
}
