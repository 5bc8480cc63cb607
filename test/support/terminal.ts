import { spawn } from "node:child_process";
import { once } from "node:events";
import { stripVTControlCharacters } from "node:util";
import { expect, onTestFinished, vi } from "vitest";
import type { RunOptions } from "./run.ts";

const withPty = "import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))";
const sized = ["sh", "-c", 'stty cols 120 rows 50; exec "$@"', "sh"];

/** Runs a program in a real terminal, until the test ends. It needs python3. */
export function inTerminal(command: string[], { cwd, env }: RunOptions = {}) {
  const child = spawn("python3", ["-c", withPty, ...sized, ...command], {
    cwd,
    env: { ...process.env, TERM: "xterm", ...env },
  });
  onTestFinished(() => void child.kill());
  const closed = once(child, "close");
  let screen = "";
  let seen = 0;
  child.stdout.setEncoding("utf8").on("data", (text) => {
    screen += text;
  });
  return {
    press: (keys: string) => void child.stdin.write(keys),
    /** Looks at what has appeared since the last wait. */
    async waitFor(pattern: string | RegExp) {
      const fresh = () => stripVTControlCharacters(screen.slice(seen));
      await vi.waitFor(() => expect(fresh()).toMatch(pattern), 60_000);
      const text = fresh();
      seen = screen.length;
      return typeof pattern === "string" ? [pattern] : pattern.exec(text);
    },
    ended: async () => ({ code: (await closed)[0], screen }),
  };
}
