import { readFileSync } from "node:fs";
import { CliCommand } from "./command.ts";

type Entry = readonly [summary: string, load: () => Promise<{ createCommand(): CliCommand }>];

/** The commands, by task. Only the one that is run is loaded, and only its action loads the code that does the work. */
const groups: Record<string, Record<string, Entry>> = {
  "Run a service:": {
    studio: ["design, host and browse services in a web app", () => import("./commands/studio.ts")],
    serve: ["serve specs over gRPC and REST", () => import("./commands/serve.ts")],
    check: ["report every problem in specs, or what a change breaks", () => import("./commands/check.ts")],
    keys: ["create, list and revoke API keys", () => import("./commands/keys.ts")],
  },
  "Move data:": {
    infer: ["print a spec for a file of records, or for a schema", () => import("./commands/infer.ts")],
    import: ["load a file of records into a running service", () => import("./commands/import.ts")],
    export: ["write the records of a running service to a file", () => import("./commands/export.ts")],
    copy: ["copy all records and their history to another datastore", () => import("./commands/copy.ts")],
    backup: ["save a SQLite datastore, even while it is served", () => import("./commands/backup.ts")],
  },
  "Generate code:": {
    new: ["make a project from a spec, a .proto or a template", () => import("./commands/new.ts")],
    update: ["merge a changed spec, proto or template into a project", () => import("./commands/update.ts")],
    catalog: ["find templates by name, and share your own", () => import("./commands/catalog.ts")],
    sdk: ["make client libraries, and build and publish them", () => import("./commands/sdk.ts")],
    proto: ["write the .proto files of specs, with those they import", () => import("./commands/proto.ts")],
  },
  "Work with Packman templates:": {
    init: ["start a template, with a script and a first commit", () => import("./commands/init.ts")],
    render: ["try a local template, running its script without asking", () => import("./commands/render.ts")],
    unpack: ["make a project from a remote template", () => import("./commands/unpack.ts")],
    pack: ["commit a template and push it", () => import("./commands/pack.ts")],
    auth: ["keep a user name and password for git servers", () => import("./commands/auth.ts")],
    script: ["set or show the command that runs templates' scripts", () => import("./commands/script.ts")],
    config: ["keep the GitHub account that pack and unpack use", () => import("./commands/config.ts")],
  },
  "Set up your shell:": {
    completion: [
      "print a script that completes commands and flags",
      () => import("./commands/completion.ts"),
    ],
  },
};

/** The program, with all its commands; or for `args`, with the one that they name and only the others' summaries. */
export async function createProgram(args?: readonly string[]): Promise<CliCommand> {
  const manifest = readFileSync(new URL("../../package.json", import.meta.url), "utf8");
  const { version, description } = JSON.parse(manifest) as { version: string; description: string };
  const program = new CliCommand("diecast")
    .description(description)
    .usage("<command> [options]")
    .version(version, "-V, --version", "print Diecast's version")
    .examples(
      "diecast studio                              # design a model in the browser",
      "diecast infer books.xlsx --out book.yaml    # or get one from a spreadsheet",
      "diecast serve book.yaml                     # serve it",
      "diecast new book.yaml                       # own its code",
      "diecast new --help                          # a command's flags and examples",
    )
    .advise({
      "-v version": "For the version: diecast --version",
      "run start": "To run a service: diecast serve <spec>",
      "validate lint": "To find a spec's problems: diecast check <spec>",
      "create generate gen": "To make a project: diecast new <spec or template>",
      "list search templates": "To find a template: diecast catalog search <words>",
      restore: "To restore a backup, serve it: diecast serve <spec> --datastore <backup>",
    });

  const wanted = args?.find((arg) => Object.values(groups).some((group) => Object.hasOwn(group, arg)));
  for (const [heading, group] of Object.entries(groups)) {
    for (const [name, [summary, load]] of Object.entries(group)) {
      const command =
        args === undefined || name === wanted ? (await load()).createCommand() : new CliCommand(name);
      program.addCommand(command.description(summary).helpGroup(heading));
    }
  }
  return program;
}
