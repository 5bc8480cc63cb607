import { spawn } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { describeFileError } from "../input/file-error.ts";
import { InputError } from "../input/input-error.ts";
import { cacheFolder, fillCache } from "../scaffold/cache.ts";
import { capture } from "../scaffold/capture.ts";
import { withoutCredentials } from "../scaffold/git/credentials.ts";
import { onInterrupt } from "../scaffold/interrupt.ts";

export interface Command {
  /** What messages call it. */
  readonly name: string;
  /** The program, and the arguments that it always takes. */
  readonly argv: readonly [string, ...string[]];
  /** What to install if it is missing, or fails. */
  readonly needs?: string;
  /** On Windows it is a batch file, which only a shell can start. */
  readonly isScript?: boolean;
}

interface RunOptions {
  readonly cwd?: string;
  readonly env?: Readonly<Record<string, string>>;
  readonly input?: Uint8Array;
}

const linesShown = 30;

/** Runs a tool and returns its output. It prints nothing; a failure is an InputError in the tool's words. */
export async function run(
  { name, argv, needs, isScript }: Command,
  args: readonly string[],
  { cwd, env, input }: RunOptions = {},
): Promise<Buffer> {
  const [program, ...all] = [...argv, ...args];
  const options = { cwd, env: { ...process.env, NO_COLOR: "1", ...env } };
  const child =
    isScript && process.platform === "win32"
      ? spawn([program, ...all.map((arg) => `"${arg}"`)].join(" "), { ...options, shell: true })
      : spawn(program, all, options);
  const forget = onInterrupt(() => void child.kill());
  const { status, stdout, stderr } = await capture(child, input)
    .catch((cause: NodeJS.ErrnoException) => {
      const reason = cause.code === "ENOENT" ? "it is not on the PATH" : describeFileError(cause);
      throw new InputError(`Cannot run ${name}: ${reason}. ${needs ?? ""}`.trim(), { cause });
    })
    .finally(forget);
  if (status === 0) return stdout;

  const said = `${stdout}${stderr}`.trim().split("\n").slice(-linesShown);
  const lines = [`${name} failed:`, ...said.map((line) => `  ${line}`), needs ?? ""];
  throw new InputError(withoutCredentials(lines.join("\n").trim()));
}

/** The cache's folder for `key`, which `install` fills the first time. */
export async function installed(key: string, install: (folder: string) => Promise<unknown>): Promise<string> {
  const folder = join(cacheFolder(), "generators", `${key}-${process.platform}-${process.arch}`);
  if (existsSync(folder)) return folder;
  await fillCache(folder, (draft) => {
    mkdirSync(draft);
    return install(draft);
  });
  return folder;
}
