import { createWriteStream } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { InputError } from "../../input/input-error.ts";
import { limitBytes } from "../../input/limit-bytes.ts";

const maxUploadBytes = 2 ** 30;

/** Keeps a request's body in a private file while `work` runs: a table is read more than once, and may be large. */
export async function withUpload<Result>(
  request: IncomingMessage,
  work: (path: string) => Promise<Result>,
): Promise<Result> {
  const tooLarge = new InputError("The file is over the limit of 1 GiB. Use diecast import.");
  if (Number(request.headers["content-length"]) > maxUploadBytes) throw tooLarge;
  const limited = limitBytes(request.iterator({ destroyOnReturn: false }), maxUploadBytes, tooLarge);

  const folder = await mkdtemp(join(tmpdir(), "diecast-upload-"));
  try {
    await pipeline(limited, createWriteStream(join(folder, "upload")));
    return await work(join(folder, "upload"));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
