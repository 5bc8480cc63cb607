import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Command, Option } from "commander";
import { InputError } from "../input/input-error.ts";
import type { Updated, UpdateOptions } from "../scaffold/update/update.ts";
import { describeMethods, parsePort } from "./repository.ts";
import { count, printable, shortPath, warn } from "./show.ts";
import { addTemplateFlags, type TemplateFlags, templateOptions } from "./template-options.ts";

interface UpdateFlags extends TemplateFlags {
  readonly template?: string;
  readonly dryRun?: boolean;
  readonly check?: boolean;
  readonly allowBreaking?: boolean;
  readonly port?: number;
}

const examples = `
Examples:
  diecast update --dry-run
  diecast update shop --checkout v2
  diecast update --set docker=false`;

export function addUpdateCommand(program: Command): void {
  const command = program
    .command("update")
    .description("merge changes to the spec, the protos, the template or the answers into a project")
    .argument("[dir]", "the project's folder", ".")
    .option("--template <source>", "where the template is now, if it has moved");
  addTemplateFlags(command)
    .option("--dry-run", "show the diff, and write nothing")
    .addOption(new Option("--check", "write nothing, and fail if the project is behind").conflicts("dryRun"))
    .optionsGroup("For a service made from a spec or a .proto:")
    .option("--allow-breaking", "accept changes that break the API's clients")
    .option("--port <port>", "change the default gRPC port", parsePort)
    .addHelpText("after", examples)
    .action(async (dir: string, flags: UpdateFlags) => {
      const dryRun = flags.dryRun || flags.check;
      const options = { ...(await templateOptions(flags)), dir, source: flags.template, dryRun };
      const isService = existsSync(join(dir, ".diecast/api.json"));
      if (!(await (isService ? updateService : updateProject)(options, flags))) process.exitCode = 1;
    });
}

async function updateProject(options: UpdateOptions, flags: UpdateFlags): Promise<boolean> {
  if (flags.port !== undefined)
    throw new InputError(
      "--port is for a service made from a spec or a .proto. To change an answer, use --set.",
    );
  const { update } = await import("../scaffold/update/update.ts");
  return report(await update(options), flags);
}

async function updateService(options: UpdateOptions, flags: UpdateFlags): Promise<boolean> {
  const { updateRepository } = await import("../factory/repository/update-repository.ts");
  const updated = await updateRepository({
    ...options,
    allowBreaking: flags.allowBreaking,
    port: flags.port,
  });
  for (const sentence of updated.breaks) warn(sentence);
  const isWell = report(updated, flags);
  // The likely mistake is to have edited the file that was given to `new`.
  if (updated.changes.length === 0)
    console.error(`The API is read from the repository's own copy: ${shortPath(updated.input)}`);
  if (options.dryRun) return isWell;
  for (const line of describeMethods(updated.api, (service, method) =>
    updated.added.includes(`${service}/${method}`),
  ))
    console.log(line);
  if (updated.changes.some(({ path }) => path === "package.json"))
    console.log("\npackage.json has changed: run npm install.");
  return isWell;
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
