import { spawn } from "node:child_process";
import { join } from "node:path";
import { projectRoot } from "./files.ts";

export const cliPath = join(projectRoot, "dist/cli/main.js");

export interface RunOptions {
  cwd?: string;
  env?: Record<string, string | undefined>;
  input?: string;
}

/** Runs a program to its end. It never blocks, so it can talk to a server in the test's own process. */
export function run(command: string, args: string[], { cwd, env, input }: RunOptions = {}) {
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  child.stdin.on("error", () => {}).end(input);
  return new Promise<typeof output & { code: number | null }>((resolve, reject) => {
    child.on("error", reject).on("close", (code) => resolve({ ...output, code }));
  });
}

/** Runs the built `diecast` command. */
export const diecast = (args: string[], options?: RunOptions) =>
  run(process.execPath, [cliPath, ...args], options);

/** The output of a command that must succeed. */
export async function must(command: string, args: string[], options?: RunOptions) {
  const { code, stdout, stderr } = await run(command, args, options);
  if (code !== 0) throw new Error(`${command} ${args.slice(0, 4).join(" ")} failed:\n${stdout}${stderr}`);
  return stdout;
}
