import type { RepositoryOptions } from "../../factory/repository/create-repository.ts";
import { UsageError } from "../../input/input-error.ts";
import type { Generated, GenerateOptions } from "../../scaffold/generate.ts";
import type { CliCommand } from "../command.ts";
import { FlagsCommand } from "../flags-command.ts";
import { refuseRecords } from "../not-a-spec.ts";
import { reportGenerated } from "../report-generated.ts";
import { describeMethods, isApiSource, methodsJson } from "../repository.ts";
import { jsonOption, portOption, protoPathOption } from "../shared-options.ts";
import { printable, shortPath } from "../show.ts";
import { addTemplateFlags, type TemplateFlags, templateOptions } from "../template-options.ts";

interface NewFlags extends TemplateFlags {
  readonly outputDir?: string;
  readonly overwrite?: boolean;
  readonly keepGit?: boolean;
  readonly template?: string;
  readonly protoPath?: readonly string[];
  readonly port?: number;
  readonly git: boolean;
  readonly push?: string;
  readonly web?: boolean;
}

/** A single letter, or one with a path attached, as in `-Ithird_party`. `-owner` is a flag for the template. */
const shortOptions = /^-(.$|I|o[^=]*[/\\]|o\.)/;

/** An answer as Cookiecutter takes it. A folder with such a name is written `./a=b`. */
const isAssignment = (argument: string): boolean => /^[^=/\\]+=/.test(argument);

/** Most are Cookiecutter's flags. */
const advice = {
  "--out --dir --to": "Name the project's folder after the source, or its parent with --output-dir.",
  "-f --force --overwrite-if-exists": "To write into a folder that is not empty: --overwrite",
  "-y --yes --defaults": "To take the defaults: --no-input",
  "-c --ref --branch --tag": "For a branch, tag or commit: --checkout <ref>",
  "--replay --replay-file": "For the answers in a replay file: --answers <file>",
  "--accept-hooks": "Pass --trust to run the hooks, or --no-hooks to skip them.",
  "--config-file": "Name Cookiecutter's config file in the variable COOKIECUTTER_CONFIG.",
  "--rpc-port": "For the default gRPC port: --port <port>",
};

export function createCommand(): CliCommand {
  const command = new FlagsCommand("new", shortOptions)
    .argument(
      "<source>",
      "a spec; a .proto, by path or URL; or a template: a folder, a zip, a git address (gh:owner/repo[@ref]) or a name from a catalog",
    )
    .argument("[dir]", "the project's folder; without it, the template names one")
    .argument("[answers...]", "as name=value or -name value; the same as --set")
    .option("-o, --output-dir <dir>", "where the template makes the folder that it names");
  addTemplateFlags(command)
    .option("--overwrite", "write into a folder that is not empty")
    .option("--keep-git", "keep a Stencil template's .git folder")
    .option("--dry-run", "list the files, and write nothing")
    .option("--web", "answer in a browser form, with a preview of the files")
    .addOption(jsonOption())
    .optionsGroup("For a spec or a .proto:")
    .option("--template <source>", "your own template, in place of the built-in one")
    .addOption(protoPathOption())
    .addOption(portOption())
    .option("--no-git", "make no git repository")
    .option("--push <remote>", "push the first commit to this remote")
    .examples(
      "diecast new book.yaml",
      "diecast new api/note.proto notes -I third_party --port 9090 --push git@example.com:acme/notes.git",
      "diecast new gh:simonw/click-app my-tool",
      "diecast new ./template shop --no-input --set name=shop --set db.port=5433",
      "diecast new https://example.com/templates.git@v2 --directory api --output-dir ~/code",
    )
    .advise(advice)
    .action(async (source: string, second: string | undefined, more: string[], flags: NewFlags) => {
      const words = second === undefined ? [] : [second, ...more];
      const [dir, stray] = words.filter((word) => !isAssignment(word));
      if (stray !== undefined)
        throw new UsageError(`Both ${dir} and ${stray} name the folder. Write an answer as name=value.`);
      const set = [...(flags.set ?? []), ...words.filter(isAssignment)];
      const shared = await templateOptions({ ...flags, set }, command.flags);
      const { outputDir, overwrite, keepGit, dryRun } = flags;
      const options = { ...shared, outputDir, overwrite, keepGit, dryRun };
      refuseManifest(source);
      refuseRecords(source);
      if (flags.web && (dryRun || !flags.input || isApiSource(source)))
        throw new UsageError("--web is for a template, and goes with neither --dry-run nor --no-input.");
      if (isApiSource(source)) return newService(source, { ...options, dir }, flags);
      if (flags.template ?? flags.protoPath ?? flags.port ?? flags.push) {
        throw new UsageError(
          "--template, -I, --port and --push are for a spec or a .proto. Name one as the source.",
        );
      }
      if (flags.web) return reportGenerated(await newInBrowser({ ...options, source, dir }, flags), flags);
      const { generate } = await import("../../scaffold/generate.ts");
      reportGenerated(await generate({ ...options, source, dir }), flags);
    });
  return command;
}

/** A manifest is JSON, so it would be read as a spec, and every key of it reported as a fault. */
function refuseManifest(source: string): void {
  const [, folder] =
    /^(|.*?[/\\])(cookiecutter|diecast\.template|\.stencil[/\\]\.stencil)\.json$/.exec(source) ?? [];
  if (folder !== undefined)
    throw new UsageError(`${source} belongs to a template. Name its folder: diecast new ${folder || "."}`);
}

async function newInBrowser(options: GenerateOptions, { json }: NewFlags): Promise<Generated> {
  const { serveForm } = await import("../../studio/serve-form.ts");
  const say = json ? console.error : console.log;
  return serveForm(options, {
    opensBrowser: process.stdout.isTTY,
    announce: (link) => say(`Fill in the form, or press Ctrl-C to give up:\n\n  ${link}\n`),
  });
}

async function newService(
  api: string,
  options: Omit<RepositoryOptions, "api">,
  flags: NewFlags,
): Promise<void> {
  const { createRepository } = await import("../../factory/repository/create-repository.ts");
  const { template, protoPath: importPaths, port, git, push, dryRun } = flags;
  const repository = await createRepository({ ...options, api, template, importPaths, port, git, push });
  const { api: data, isCommitted, pushedTo } = repository;
  const service = {
    name: data.name,
    committed: isCommitted,
    pushed_to: pushedTo,
    methods: methodsJson(data),
  };
  reportGenerated(repository, flags, service);
  if (flags.json) return;
  const say = dryRun ? console.error : console.log;
  // Only of our own template do we know what it makes of each method.
  if (template === undefined) for (const line of describeMethods(data)) say(line);
  if (repository.pushedTo !== undefined) say(`\nPushed to ${printable(repository.pushedTo)}.`);
  if (!dryRun && template === undefined)
    say(`\nNext:\n  cd ${shortPath(repository.root)}\n  npm install\n  npm test\n  npm start`);
}
