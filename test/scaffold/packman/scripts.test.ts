import { existsSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { filesIn } from "../../support/files.ts";
import { describeWith } from "../../support/tools.ts";
import { newUser, succeeded } from "./user.ts";

/** A user with a template `t`, whose own manifests are templates too and must not confuse the script's tools. */
function author(scripts: Record<string, string>) {
  const inTemplate = Object.entries(scripts).map(([name, source]) => [`t/packman/${name}`, source]);
  return newUser({
    "t/out": "{{{ .who }}}",
    "t/package.json": "{{{ 1 }}}",
    "t/go.mod": "{{{ 2 }}}",
    ...Object.fromEntries(inTemplate),
  });
}

async function expectToRun(scripts: Record<string, string>) {
  const user = author(scripts);
  const before = filesIn(user.path("t"));
  expect(await user.diecast("render", "t", "-who", "Zoë")).toMatchObject(succeeded);
  expect(filesIn(user.path("t-rendered"))).toEqual({ out: "Zoë", "package.json": "1", "go.mod": "2" });
  expect(filesIn(user.path("t"))).toEqual(before);
}

describe("a script runs by its extension", () => {
  it.each(
    Object.entries({
      "TypeScript that imports diecast and a neighbour": {
        "main.ts": `import { type Flags, readFlags, writeReply } from "diecast";
          import { Key, type Reply } from "./reply.js";
          const flags: Flags = await Promise.resolve(readFlags());
          writeReply({ who: flags[Key.Who] } satisfies Reply);`,
        "reply.ts": 'export enum Key { Who = "who" }\nexport interface Reply { who?: string }',
      },
      "TypeScript that requires": {
        "main.ts": 'const paths: string[] = process.argv.slice(2); require("fs").copyFileSync(...paths);',
      },
      ".mts and .cts": {
        "main.mts": 'import copy from "./copy.cts"; copy(process.argv.slice(2) as string[]);',
        "copy.cts": 'module.exports = (paths: string[]) => require("node:fs").copyFileSync(...paths);',
      },
      "an ES module": {
        "main.js": 'import { readFlags, writeReply } from "diecast"; writeReply(readFlags());',
      },
      CommonJS: {
        "main.js": 'const { readFlags, writeReply } = require("diecast"); writeReply(readFlags());',
      },
      shell: { "main.sh": 'cp "$1" "$2"' },
      "a #! line": { main: '#!/usr/bin/env node\nrequire("fs").copyFileSync(...process.argv.slice(2));' },
    }),
  )("%s", (_, scripts) => expectToRun(scripts));
});

describeWith(["python3"], "a Python script", () => {
  it("runs", () => expectToRun({ "main.py": "import shutil, sys\nshutil.copy(*sys.argv[1:])" }));
});

describeWith(["go"], "a Go script", () => {
  const source = `package main
import "github.com/securenative/packman/pkg"
func main() {
	flags := packman.ReadFlags()
	delete(flags, packman.PackageNameFlag)
	packman.WriteReply(flags)
}`;

  it.each(
    Object.entries({
      "no module": {},
      "no go.sum": { "go.mod": "module s\n\nrequire github.com/securenative/packman v0.4.0\n\ngo 1.12\n" },
      "a loose version and CRLF": {
        "go.mod": "module s\r\nrequire (\r\n\tgithub.com/securenative/packman latest\r\n)",
      },
    }),
  )("uses Packman's package without a download, with %s", (_, module) =>
    expectToRun({ "main.go": source, ...module }),
  );
});

it("runs a script in a copy, where the files that it adds are rendered too", async () => {
  const user = author({
    "main.sh": `echo '{{{ .package_name }}} {{{ .package_path }}}' > ../added; cp "$1" "$2"`,
  });
  await user.diecast("render", "t");
  expect(filesIn(user.path("t-rendered")).added).toBe(`t-rendered ${user.path("t-rendered")}\n`);
  expect(existsSync(user.path("t/added"))).toBe(false);
});

it("runs every script with the command that `script` set, until it is reset", async () => {
  const user = author({
    "main.odd": `require("fs").writeFileSync(process.argv[3], JSON.stringify({ who: process.title }))`,
  });
  await user.diecast("script", `"${process.execPath}" --title='two words'`);
  expect(await user.diecast("render", "t")).toMatchObject(succeeded);
  expect(filesIn(user.path("t-rendered")).out).toBe("two words");

  await user.diecast("script", "--reset");
  expect((await user.diecast("render", "a", "t", "b")).stderr).toContain(
    "main.odd: nothing is known to run this",
  );
});

it.each([
  ["exit 3", "packman/main.sh failed (exit status 3)"],
  ["true", "packman/main.sh wrote no reply"],
  ['echo "{secret" > "$2"', "packman/main.sh wrote a reply that is not valid JSON"],
  ['echo "[]" > "$2"', "packman/main.sh wrote a reply that is not an object"],
])("writes nothing after the script %j", async (script, message) => {
  const user = author({ "main.sh": script });
  expect(await user.diecast("render", "t")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(message),
  });
  expect(existsSync(user.path("t-rendered"))).toBe(false);
});

it("shows the two-line change to a script of Packman's first protocol", async () => {
  const user = author({
    "main.go": `package main
import (
	"os"
	pm "github.com/securenative/packman/pkg"
)
func main() {
	given := pm.ParseFlags(os.Args[2:])
	pm.Reply(given)
}`,
  });
  expect((await user.diecast("render", "t")).stderr).toContain(
    [
      "  - given := pm.ParseFlags(os.Args[2:])",
      "  + given := pm.ReadFlags()",
      "  - pm.Reply(given)",
      "  + pm.WriteReply(given)",
    ].join("\n"),
  );
});
