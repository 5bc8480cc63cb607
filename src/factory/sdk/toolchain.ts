import { spawn } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../input/input-error.ts";
import { describeFileError } from "../../input/read-text.ts";
import { withoutCredentials } from "../../scaffold/git/credentials.ts";
import { onInterrupt } from "../../scaffold/interrupt.ts";
import { cacheFolder } from "../../scaffold/settings.ts";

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
export function run(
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
  const stdout: Buffer[] = [];
  const stderr: Buffer[] = [];
  child.stdout.on("data", (chunk: Buffer) => stdout.push(chunk));
  child.stderr.on("data", (chunk: Buffer) => stderr.push(chunk));
  child.stdin.on("error", () => {}).end(input);
  return new Promise<Buffer>((resolve, reject) => {
    child.on("error", (cause: NodeJS.ErrnoException) => {
      const reason = cause.code === "ENOENT" ? "it is not on the PATH" : describeFileError(cause);
      reject(new InputError(`Cannot run ${name}: ${reason}. ${needs ?? ""}`.trim(), { cause }));
    });
    child.on("close", (status) => {
      if (status === 0) return resolve(Buffer.concat(stdout));
      const said = Buffer.concat([...stdout, ...stderr])
        .toString()
        .trim()
        .split("\n")
        .slice(-linesShown);
      const lines = [`${name} failed:`, ...said.map((line) => `  ${line}`), needs ?? ""];
      reject(new InputError(withoutCredentials(lines.join("\n").trim())));
    });
  }).finally(forget);
}

/** The cache's folder for `key`, which `install` fills the first time. No run ever sees it half full. */
export async function installed(key: string, install: (folder: string) => Promise<unknown>): Promise<string> {
  const parent = join(cacheFolder(), "generators");
  const folder = join(parent, `${key}-${process.platform}-${process.arch}`);
  if (existsSync(folder)) return folder;
  let draft: string;
  try {
    mkdirSync(parent, { recursive: true });
    draft = mkdtempSync(join(parent, ".draft-"));
  } catch (cause) {
    const reason = describeFileError(cause);
    throw new InputError(`${parent}: cannot write: ${reason}. Set DIECAST_HOME to another folder.`, {
      cause,
    });
  }
  const discard = (): void => rmSync(draft, { recursive: true, force: true });
  const forget = onInterrupt(discard);
  try {
    await install(draft);
    renameSync(draft, folder);
  } catch (error) {
    // Another run may have been quicker.
    if (!existsSync(folder)) throw error;
  } finally {
    discard();
    forget();
  }
  return folder;
}
