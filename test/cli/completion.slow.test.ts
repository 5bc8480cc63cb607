import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { tempDir } from "../support/files.ts";
import { diecast } from "../support/run.ts";
import { inTerminal } from "../support/terminal.ts";
import { describeWith } from "../support/tools.ts";

/** What is typed before Tab, and the arguments that the command then gets. */
const cases = [
  ["chec", "check"],
  ["catalog pub", "catalog|publish"],
  ["catalog publish --desc", "catalog|publish|--description"],
  ["keys rev", "keys|revoke"],
  ["keys create ann --sco", "keys|create|ann|--scope"],
  ["serve book.yaml --http-p", "serve|book.yaml|--http-port"],
  ["serve --log-level deb", "serve|--log-level|debug"],
  ["export u --format=xl", "export|u|--format=xlsx"],
  ["sdk book.yaml -l py", "sdk|book.yaml|-l|python"],
  ["completion pow", "completion|powershell"],
  ["check bo", "check|book.yaml"],
  ["check --fix my", "check|--fix|my spec.yaml"],
  ["serve --datastore=sho", "serve|--datastore=shop.db"],
  ["proto book.yaml --out outp", /^proto\|book\.yaml\|--out\|output\/?$/],
  ["export u --filter bo", "export|u|--filter|bo"],
];

const shells = {
  bash: { start: ["--norc"], define: 'diecast() { local IFS="|"; echo "got<$*>"; }' },
  zsh: { start: ["-f"], define: 'diecast() { local IFS="|"; echo "got<$*>"; }' },
  fish: { start: ["--no-config"], define: 'function diecast; echo "got<"(string join "|" -- $argv)">"; end' },
};

for (const [shell, { start, define }] of Object.entries(shells)) {
  describeWith([shell, "python3"], `completion in ${shell}`, () => {
    it("completes commands, flags, choices, files and folders at Tab", async () => {
      const cwd = tempDir({
        "book.yaml": "",
        "my spec.yaml": "",
        "shop.db": "",
        "output/a": "",
        "outpost.txt": "",
      });
      const home = tempDir();
      const script = join(home, "script");
      writeFileSync(script, `${(await diecast(["completion", shell])).stdout}${define}\n`);
      const terminal = inTerminal([shell, ...start], { cwd, env: { HOME: home, XDG_DATA_HOME: home } });
      const answerTo = async (keys: string) => {
        terminal.press(`${keys}\r`);
        return (await terminal.waitFor(/got<(.*)>/))[1];
      };
      expect(await answerTo(`source ${script}; diecast ready`)).toBe("ready");
      for (const [typed, got] of cases)
        expect(await answerTo(`diecast ${typed}\t`), typed).toEqual(
          got instanceof RegExp ? expect.stringMatching(got) : got,
        );
    });
  });
}
