import { type Command, Option } from "commander";
import type { Updated } from "../scaffold/update/update.ts";
import { count, printable } from "./show.ts";
import { addTemplateFlags, type TemplateFlags, templateOptions } from "./template-options.ts";

interface UpdateFlags extends TemplateFlags {
  readonly template?: string;
  readonly dryRun?: boolean;
  readonly check?: boolean;
}

const examples = `
Examples:
  diecast update --dry-run
  diecast update shop --checkout v2
  diecast update --set docker=false`;

export function addUpdateCommand(program: Command): void {
  const command = program
    .command("update")
    .description("merge a template's changes, or changed answers, into a project")
    .argument("[dir]", "the project's folder", ".")
    .option("--template <source>", "where the template is now, if it has moved");
  addTemplateFlags(command)
    .option("--dry-run", "show the diff, and write nothing")
    .addOption(new Option("--check", "write nothing, and fail if the project is behind").conflicts("dryRun"))
    .addHelpText("after", examples)
    .action(async (dir: string, flags: UpdateFlags) => {
      const { update } = await import("../scaffold/update/update.ts");
      const dryRun = flags.dryRun || flags.check;
      const updated = await update({
        ...(await templateOptions(flags)),
        dir,
        source: flags.template,
        dryRun,
      });
      if (!report(updated, flags)) process.exitCode = 1;
    });
}

/** Returns whether all is well. */
function report({ changes, diff = "", adopted }: Updated, { dryRun, check }: UpdateFlags): boolean {
  // A diff that is piped on must stay exact, and alone.
  if (dryRun) process.stdout.write(process.stdout.isTTY ? printable(diff) : diff);
  const say = dryRun ? console.error : console.log;
  for (const { action, path, reason } of changes)
    say(printable(`  ${action.padEnd(8)}  ${path}${reason ? ` (${reason})` : ""}`));

  const conflicts = changes.filter(({ action }) => action === "conflict");
  if (changes.length === 0) say("Already up to date.");
  else if (check) say("The project is behind its template. Run diecast update.");
  else if (dryRun) say("Nothing was written.");
  else if (conflicts.length === 0) say("Updated. Review the changes, and commit them with .diecast/.");
  else {
    const paths = printable(conflicts.map(({ path }) => path).join(", "));
    console.error(`Resolve the conflicts in ${count(conflicts.length, "file")}, then commit: ${paths}`);
  }
  if (adopted) say("The record is now in .diecast/, and .cruft.json is no longer read.");
  return check ? changes.length === 0 : dryRun === true || conflicts.length === 0;
}
