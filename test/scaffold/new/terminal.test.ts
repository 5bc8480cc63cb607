import { expect, it } from "vitest";
import { tempDir } from "../../support/files.ts";
import { cliPath } from "../../support/run.ts";
import { inTerminal } from "../../support/terminal.ts";
import { describeWith } from "../../support/tools.ts";
import { cookiecutter, template, tree } from "../projects.ts";

const [enter, down, ctrlC] = ["\r", "\x1b[B", "\x03"];

/** Runs `diecast new` in a real terminal. Each step waits for its text, and then presses its keys. */
async function converse(source: string, steps: [string, string][]) {
  const cwd = tempDir();
  const terminal = inTerminal([process.execPath, cliPath, "new", source, "app"], { cwd });
  for (const [text, keys] of steps) {
    await terminal.waitFor(text);
    terminal.press(keys);
  }
  return { ...(await terminal.ended()), files: tree(cwd) };
}

describeWith(["python3"], "in a terminal", () => {
  const questions = {
    name: { default: "shop", pattern: "[a-z]+" },
    slug: { default: "{{{.name}}}-api" },
    pin: { secret: true },
  };
  const source = template({ out: "{{{.slug}}} {{{.pin}}}" }, { questions });
  const hooked = cookiecutter({ a: "", "hooks/post_gen_project.sh": "#!/bin/sh\ntouch ran\n" });

  it("checks answers, hides a secret, and lets the review change one", async () => {
    const { code, screen, files } = await converse(source, [
      ["name", `X${enter}`],
      ["must match", `\x7f${enter}`],
      ["slug", enter],
      ["pin", `hunter2${enter}`],
      ["● Go ahead", down + enter],
      ["◆  name", `bank${enter}`],
      ["bank-api", enter],
    ]);
    expect([code, files]).toEqual([0, { "app/out": "bank-api hunter2" }]);
    expect(screen).not.toContain("hunter2");
  });

  it("writes nothing after Ctrl-C", async () => {
    const { code, files } = await converse(source, [["name", ctrlC]]);
    expect([code, files]).toEqual([130, {}]);
  });

  it("shows a hook, and runs it only if told to", async () => {
    const finish: [string, string][] = [
      ["◆  slug", enter],
      ["● Go ahead", enter],
    ];
    const after = async (...steps: [string, string][]) => Object.keys((await converse(hooked, steps)).files);
    const { screen, files } = await converse(hooked, [["● Cancel", enter]]);
    expect([screen, files]).toEqual([expect.stringContaining("touch ran"), {}]);
    expect(await after(["● Cancel", down + enter], ...finish)).toEqual(["app/a", "app/ran"]);
    expect(await after(["● Cancel", down + down + enter], ...finish)).toEqual(["app/a"]);
  });
});
