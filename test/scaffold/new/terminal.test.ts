import { spawn } from "node:child_process";
import { once } from "node:events";
import { stripVTControlCharacters } from "node:util";
import { expect, it, onTestFinished, vi } from "vitest";
import { tempDir } from "../../support/files.ts";
import { cliPath } from "../../support/run.ts";
import { describeWith } from "../../support/tools.ts";
import { cookiecutter, template, tree } from "../projects.ts";

const [enter, down, ctrlC] = ["\r", "\x1b[B", "\x03"];
const inTerminal = "import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))";
const sized = ["sh", "-c", 'stty cols 120 rows 50; exec "$@"', "sh"];

/** Runs `diecast new` in a real terminal. Each step waits for its text, and then presses its keys. */
async function converse(source: string, steps: [string, string][]) {
  const cwd = tempDir();
  const command = [...sized, process.execPath, cliPath, "new", source, "app"];
  const child = spawn("python3", ["-c", inTerminal, ...command], {
    cwd,
    env: { ...process.env, TERM: "xterm" },
  });
  onTestFinished(() => void child.kill());
  const closed = once(child, "close");
  let screen = "";
  child.stdout.setEncoding("utf8").on("data", (text) => {
    screen += text;
  });
  let seen = 0;
  for (const [text, keys] of steps) {
    await vi.waitFor(() => expect(stripVTControlCharacters(screen.slice(seen))).toContain(text), 60_000);
    seen = screen.length;
    child.stdin.write(keys);
  }
  const [code] = await closed;
  return { code, screen, files: tree(cwd) };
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
    expect([code, files]).toEqual([1, {}]);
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
