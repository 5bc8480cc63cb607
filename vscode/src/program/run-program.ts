import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { MissingProgramError, type Program } from "./find-program.ts";

export interface Running {
  readonly cwd: string;
  readonly input?: string;
  /** Stops the command. */
  readonly signal?: AbortSignal;
}

/** A fault in a file, as docs/command-line.md describes it. */
export interface Problem {
  readonly line: number;
  readonly column: number;
  readonly severity: string;
  readonly message: string;
  readonly fix: string | null;
}

/** The command ran, and refused. */
export class CommandError extends Error {
  readonly problems: readonly Problem[];

  constructor(message: string, problems: readonly Problem[] = []) {
    super(message);
    this.problems = problems;
  }
}

export function startProgram(
  program: Program,
  args: readonly string[],
  { cwd, input, signal }: Running,
): ChildProcessWithoutNullStreams {
  const env = { ...process.env, NO_COLOR: "1" };
  const child = spawn(program.command, [...program.args, ...args], { cwd, env, signal, windowsHide: true });
  // A command that fails early never reads its input.
  child.stdin.on("error", () => {}).end(input);
  return child;
}

/** Resolves when the process has ended, and rejects if it was stopped or could not start. */
export async function endOf(child: ChildProcessWithoutNullStreams): Promise<void> {
  try {
    await once(child, "close");
  } catch (cause) {
    if ((cause as Error).name === "AbortError") throw cause;
    const { code } = cause as NodeJS.ErrnoException;
    throw new MissingProgramError(
      `${child.spawnfile} could not be started (${code}). See the setting diecast.path.`,
    );
  }
}

/** Runs a command with `--json`, and gives what it printed. */
export async function runForJson<Result>(
  program: Program,
  args: readonly string[],
  running: Running,
): Promise<{ result: Result; warnings: string }> {
  const child = startProgram(program, [...args, "--json"], running);
  const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr), endOf(child)]);
  let printed: Result & { error?: { message: string }; problems?: Problem[] };
  try {
    printed = JSON.parse(stdout);
  } catch {
    throw new CommandError(`diecast ${args[0]} gave no answer. ${stderr.trim().slice(0, 1000)}`.trim());
  }
  if (printed.error) throw new CommandError(printed.error.message, printed.problems);
  return { result: printed, warnings: stderr.trim() };
}
