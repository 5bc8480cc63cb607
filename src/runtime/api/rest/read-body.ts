import type { IncomingMessage } from "node:http";
import { InputError } from "../../../input/input-error.ts";
import { type Json, JsonSyntaxError, parseJson } from "../../../input/parse-json.ts";
import { decodeText } from "../../../input/read-text.ts";
import type { Limits } from "../../schema/limits.ts";
import { ServiceError } from "../../schema/service-error.ts";

/** The request's body as JSON, whatever its content type says, or nothing if it is empty. */
export async function readBody(request: IncomingMessage, limits: Limits): Promise<Json | undefined> {
  if ((request.headers["content-encoding"] ?? "identity") !== "identity") {
    throw new ServiceError(
      "INVALID_ARGUMENT",
      "A compressed body cannot be read. Send it without Content-Encoding.",
    );
  }
  const bytes = await readBytes(request, limits.maxRequestBytes);
  try {
    const text = decodeText(bytes, "body");
    return text.trim() === "" ? undefined : parseJson(text, limits.maxDepth);
  } catch (error) {
    if (error instanceof InputError) throw new ServiceError("INVALID_ARGUMENT", error.message);
    if (!(error instanceof JsonSyntaxError)) throw error;
    const place = `line ${error.line}, column ${error.column}`;
    throw new ServiceError(
      "INVALID_ARGUMENT",
      `The body cannot be read as JSON at ${place}: ${error.message}.`,
    );
  }
}

function readBytes(request: IncomingMessage, limit: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    // What is still to come is read and dropped: a client that is cut off while sending never sees the answer.
    const refuse = (): void => {
      request.removeAllListeners("data").resume();
      chunks.length = 0;
      const message = `The request is larger than the limit of ${limit} bytes (max-request-bytes). Send smaller batches.`;
      reject(new ServiceError("INVALID_ARGUMENT", message));
    };
    request.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size > limit) refuse();
      else chunks.push(chunk);
    });
    request.on("end", () => resolve(Buffer.concat(chunks)));
    request.on("error", () =>
      reject(new ServiceError("CANCELLED", "The caller left before the body was complete.")),
    );
    if (Number(request.headers["content-length"]) > limit) refuse();
  });
}
