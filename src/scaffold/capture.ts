import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { once } from "node:events";
import { buffer } from "node:stream/consumers";

export interface Captured {
  /** -1 if a signal ended the program. */
  readonly status: number;
  readonly stdout: Buffer;
  readonly stderr: Buffer;
}

/** Gives a program that was just spawned its input, and waits for its end. Rejects only if it could not start. */
export async function capture(
  child: ChildProcessWithoutNullStreams,
  input?: string | Uint8Array,
): Promise<Captured> {
  // It may end without reading its input; its status then says why.
  child.stdin.on("error", () => {}).end(input);
  const [[status], stdout, stderr] = await Promise.all([
    once(child, "close"),
    buffer(child.stdout),
    buffer(child.stderr),
  ]);
  return { status: status ?? -1, stdout, stderr };
}
