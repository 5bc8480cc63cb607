import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import type { CliCommand } from "../../src/cli/command.ts";
import { createProgram } from "../../src/cli/program.ts";

const withChildren = (command: CliCommand): CliCommand[] => [
  command,
  ...command.commands.flatMap(withChildren),
];
const commands = withChildren(await createProgram());

class Parsed {
  constructor(readonly command: CliCommand) {}
}

/** Parses a line as the real program does, and stops where the command's work would begin. */
async function parse(args: string[]) {
  const program = await createProgram(args);
  for (const command of withChildren(program)) {
    command.configureOutput({ writeOut() {} }).exitOverride(() => {
      throw new Parsed(command);
    });
  }
  program.hook("preAction", async (_, command) => {
    await command.readSettings?.();
    throw new Parsed(command);
  });
  const ending = await program.parseAsync(args, { from: "user" }).catch((error) => error);
  if (ending instanceof Parsed) return ending.command;
  throw ending;
}

describe("the table of commands and flags", () => {
  it("changes only on purpose", async () => {
    const table = commands.map((command) => {
      const flags = command.listFlags().map(({ names, placeholder, choices, isHidden }) => {
        const value = placeholder ? ` <${choices?.join("|") ?? placeholder}>` : "";
        return `  ${names.join(", ")}${value}${isHidden ? " (hidden)" : ""}\n`;
      });
      return `${command.fullName} ${command.usage()}\n${flags.filter((line) => !line.includes("--help")).join("")}`;
    });
    await expect(table.join("\n")).toMatchFileSnapshot("commands.txt");
  });

  it("gives a flag the same letter in every command, and a value in all or in none", () => {
    const forms = new Map<string, Set<string>>();
    for (const { names, placeholder } of commands.flatMap((command) => command.listFlags())) {
      // Cookiecutter's users type -o for --output-dir, which is also where the output goes.
      const form = `${names.join().replace("--output-dir", "--out")}${placeholder ? " <value>" : ""}`;
      for (const name of names) forms.set(name, (forms.get(name) ?? new Set()).add(form));
    }
    expect([...forms].filter(([, all]) => all.size > 1)).toEqual([]);
  });
});

describe("docs/command-line.md", () => {
  const page = readFileSync(new URL("../../docs/command-line.md", import.meta.url), "utf8");
  /** The code in the first cells of a section's first table. */
  const listedUnder = (heading: string) => {
    const [table] = /(^\|.*\n)+/m.exec(page.split(`\n## ${heading}\n`)[1]);
    return table
      .match(/^\|[^|]*/gm)
      .flatMap((cell) => Array.from(cell.matchAll(/`([^`]+)`/g), (it) => it[1]));
  };
  const takes = (flag: string) =>
    commands.filter((command) => command.listFlags().some(({ names }) => names.includes(flag)));

  it("lists every command", () => {
    expect(listedUnder("Commands")).toEqual(commands[0].commands.map((command) => command.name()));
  });

  it("has the JSON of each command that prints any, and of no other", () => {
    const listed = listedUnder("JSON").map((name) => `diecast ${name.replace(/ --.*|(?<=keys) .*/, "")}`);
    expect(new Set(listed)).toEqual(new Set(takes("--json").map((command) => command.fullName)));
  });

  it("calls only those flags shared that are", () => {
    expect(listedUnder("Flags").filter((flag) => takes(flag).length < 2)).toEqual([]);
  });
});

it.each(commands.map((command) => [command.fullName, command]))(
  "the help of %s has examples, and each one parses",
  async (name, command) => {
    const [, examples = ""] = command.helpInformation().split(/Examples:.*\n/);
    expect(examples).not.toBe("");
    for (const line of examples.trimEnd().split("\n")) {
      const [typed] = /(?<=diecast )("[^"]*"|'[^']*'|[^#|<>)])*/.exec(line);
      const args = typed.match(/"[^"]*"|'[^']*'|\S+/g).map((word) => word.replace(/^["']|["']$/g, ""));
      expect((await parse(args)).fullName, line).toContain(name);
    }
  },
);

it.each([
  ["", "diecast"],
  ["help", "diecast"],
  ["catalog", "diecast catalog"],
  ["help catalog add", "diecast catalog add"],
  ["serve a --http-port 1 -h", "diecast serve"],
  ["import --nonsense --help", "diecast import"],
])("`diecast %s` shows the help of %s", async (line, name) => {
  expect((await parse(line.split(" ").filter(Boolean))).fullName).toBe(name);
});

it("suggests the right spelling of every command and flag", async () => {
  const slip = (word: string) => word + word.at(-1);
  for (const command of commands) {
    const path = command.fullName.split(" ").slice(1);
    for (const name of command.commands.map((child) => child.name()))
      await expect(parse([...path, slip(name)])).rejects.toThrow(`Did you mean "${name}"?`);
    // Its password may look like a flag.
    if (command.name() === "auth") continue;
    for (const { names } of command.listFlags())
      await expect(parse([...path, slip(names[0])])).rejects.toThrow(`Did you mean ${names[0]}?`);
  }
});

it.each([
  ["help chek", 'Did you mean "check"?'],
  ["validate a.yaml", "diecast check <spec>"],
  ["--json check a.yaml", "Flags go after diecast check."],
  ["check", "Missing required argument 'specs'.\nUsage: diecast check"],
  ["check a.yaml -fix", "Unknown flag -fix. Did you mean --fix?"],
  ["check a.yaml --against --json", "--against needs a value"],
  ["serve", "Missing required argument 'specs'."],
  ["serve a --log-level debg", 'Did you mean "debug"?'],
  ["serve a --auth jwt --auth key", 'Did you mean "keys"?'],
  ["serve a --port 3000", "--http-port <port> for REST, and --rpc-port <port> for gRPC."],
  ["studio --db a.db", "--datastore <file or url>"],
  ["check --template t", "diecast new <template> --dry-run"],
  ["backup a.db b.db", "Usage: diecast backup <file to write> [--datastore <file to save>]"],
  ["export books", "Expected a collection's URL"],
  ["import a.csv --too u", "Did you mean --to?"],
  [
    "import a.csv --to http://u --upsert key",
    "--upsert takes no value. Write it alone, to update the records",
  ],
  ["import --upsert=key a.csv --to http://u", "--upsert takes no value."],
  ["import a.csv b.csv --to http://u", "Too many arguments."],
  ["import a.csv --to api.example.com/api/v1/books", "Write https://api.example.com/api/v1/books"],
  ["import a.csv --to http://u --batch-size 0", "a whole number from 1"],
  ["infer a.csv --date-order born=dmyy", 'Did you mean "dmy"?'],
  ["infer a.csv --delimiter semicolom", 'Did you mean "semicolon"?'],
  ["export http://u --format xlxs", 'Did you mean "xlsx"?'],
  ["export http://u --output a.csv", "Did you mean --out?"],
  ["keys create --name x", "diecast keys create <name> --scope"],
  ["backup --to a.db", "diecast backup <file to write>"],
  ["copy a.db b.db", "Usage: diecast copy --from <datastore> --to <datastore>"],
  ["new t --overwrite-if-exists", "--overwrite"],
  ["new t -c v2", "--checkout <ref>"],
  ["sdk a.yaml --version 1.0.0", "Did you mean --package-version?"],
  ["auth ann --host git.example.com", "Did you mean --git-host?"],
  ["completion bsah", 'Did you mean "bash"?'],
])("answers `diecast %s` with the right form", async (line, message) => {
  await expect(parse(line.split(" "))).rejects.toMatchObject({
    name: "UsageError",
    message: expect.stringContaining(message),
  });
});

it.each([
  "export http://u --tokn=hunter2",
  "serve a --admin-tokn=hunter2",
  "auth ann --hunter2 more",
  "--token=hunter2 export",
  "export postgres://ann:hunter2@db/shop",
])("does not repeat the secret in `diecast %s`", async (line) => {
  const refusal = await parse(line.split(" ")).catch((error) => error);
  expect([refusal.name, refusal.message]).toEqual(["UsageError", expect.not.stringContaining("hunter2")]);
});

it("takes a service on this machine without its scheme, and a password with a dash", async () => {
  expect((await parse(["export", "localhost:8080/api/v1/books"])).processedArgs).toEqual([
    "http://localhost:8080/api/v1/books",
  ]);
  expect((await parse(["auth", "ann", "--hunter2"])).processedArgs).toEqual(["ann", "--hunter2"]);
});
