import { buffer } from "node:stream/consumers";
import { limitBytes } from "../input/limit-bytes.ts";
import { credentialsIn } from "./git/credentials.ts";

interface DownloadOptions {
  readonly maxBytes: number;
  readonly timeoutSeconds: number;
}

/** A download failed. The message is a clause, and never repeats the address, which may hold a secret. */
export class DownloadError extends Error {
  /** The server's answer, if that is the reason. */
  readonly status: number | undefined;

  constructor(reason: string, { status, cause }: { status?: number; cause?: unknown } = {}) {
    super(reason, { cause });
    this.status = status;
  }
}

/** Gets a file, with the user and password in its address if it has them. */
export async function download(url: URL, { maxBytes, timeoutSeconds }: DownloadOptions): Promise<Buffer> {
  const credentials = credentialsIn(url);
  const login = credentials && Buffer.from(`${credentials.username}:${credentials.password}`);
  try {
    const { ok, status, body } = await fetch(url.origin + url.pathname + url.search, {
      headers: login ? { authorization: `Basic ${login.toString("base64")}` } : {},
      signal: AbortSignal.timeout(timeoutSeconds * 1000),
    });
    if (!ok) {
      await body?.cancel();
      throw new DownloadError(`the server answered ${status}`, { status });
    }
    const tooLarge = new DownloadError(`it is over the limit of ${maxBytes / 2 ** 20} MiB`);
    return body === null ? Buffer.alloc(0) : await buffer(limitBytes(body, maxBytes, tooLarge));
  } catch (error) {
    if (error instanceof DownloadError) throw error;
    const { name, message, cause } = error as Error;
    const reason = (cause instanceof Error && cause.message) || message;
    throw new DownloadError(name === "TimeoutError" ? `no answer in ${timeoutSeconds} seconds` : reason, {
      cause: error,
    });
  }
}
