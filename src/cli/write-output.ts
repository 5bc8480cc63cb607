import { createWriteStream, existsSync, realpathSync, renameSync, rmSync, statSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { describeFileError } from "../input/file-error.ts";
import { InputError } from "../input/input-error.ts";

/** Writes to standard output, or to a file that appears only once it is whole. */
export async function writeOutput(
  body: AsyncIterable<Uint8Array> | string[],
  out: string | undefined,
): Promise<void> {
  try {
    if (out === undefined || out === "-") await pipeline(body, process.stdout, { end: false });
    else if (!existsSync(out)) await replace(body, out);
    else if (statSync(out).isFile()) await replace(body, realpathSync(out));
    else await pipeline(body, createWriteStream(out));
  } catch (cause) {
    const { code, syscall } = cause as NodeJS.ErrnoException;
    // The reader, such as `head`, has had enough.
    if (code === "EPIPE") return;
    if (syscall === undefined) throw cause;
    throw new InputError(`${out ?? "standard output"}: cannot write the file: ${describeFileError(cause)}.`, {
      cause,
    });
  }
}

async function replace(body: AsyncIterable<Uint8Array> | string[], path: string): Promise<void> {
  const partial = `${path}.${process.pid}.partial`;
  const interrupt = (signal: NodeJS.Signals): void => {
    rmSync(partial, { force: true });
    process.kill(process.pid, signal);
  };
  process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
  try {
    await pipeline(
      body,
      createWriteStream(partial, { mode: statSync(path, { throwIfNoEntry: false })?.mode }),
    );
    renameSync(partial, path);
  } finally {
    process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
    rmSync(partial, { force: true });
  }
}
