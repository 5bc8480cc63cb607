// A server stream over REST is server-sent events, one for each message.
import { once } from "node:events";
import type { OutgoingHttpHeaders, ServerResponse } from "node:http";
import { type DescMethod, ScalarType } from "@bufbuild/protobuf";
import type { ServiceError } from "../../schema/service-error.ts";
import { messagesIn } from "../encoded.ts";
import { errorJson } from "./respond.ts";

/** The response header that says where a resumable stream starts, so that a reader can resume before its first item. */
export const cursorHeader = "diecast-cursor";

/** Proxies close a connection that is silent for long. */
const heartbeatMs = 15_000;

/** Whether a method's request and messages both have a `cursor`, which is then each event's id. */
export function isResumable({ input, output, methodKind }: DescMethod): boolean {
  const hasCursor = [input, output].every(({ field }) => field.cursor?.scalar === ScalarType.STRING);
  return hasCursor && methodKind === "server_streaming";
}

export interface EventOptions {
  readonly headers: OutgoingHttpHeaders;
  readonly signal: AbortSignal;
  eventOf(result: object): Buffer;
}

/** `data` is one line. */
export function serverEvent(id: string | undefined, data: Uint8Array): Buffer {
  return Buffer.concat([Buffer.from(`${idLine(id)}data: `), data, Buffer.from("\n\n")]);
}

/** Sends an event for each result, as fast as the reader takes them. */
export async function sendEvents(
  response: ServerResponse,
  results: AsyncIterable<object>,
  { headers, signal, eventOf }: EventOptions,
): Promise<void> {
  response.writeHead(200, {
    "content-type": "text/event-stream",
    "cache-control": "no-store",
    "x-accel-buffering": "no",
    "x-content-type-options": "nosniff",
    ...headers,
  });
  if (response.req.method === "HEAD") return void response.end();
  // An id without data is no event, but it is where an EventSource resumes.
  response.write(`${idLine(headers[cursorHeader]?.toString()) || ":\n"}\n`);

  const heartbeat = setInterval(() => response.writableNeedDrain || response.write(":\n\n"), heartbeatMs);
  signal.addEventListener("abort", () => clearInterval(heartbeat));

  // Events that are ready together go out in one write, which is most of what they cost.
  const ready: Uint8Array[] = [];
  let readyBytes = 0;
  const flush = (): void => {
    if (ready.length > 0 && !signal.aborted) response.write(Buffer.concat(ready.splice(0)));
    readyBytes = 0;
  };
  try {
    for await (const yielded of results) {
      for (const result of messagesIn(yielded)) {
        signal.throwIfAborted();
        const event = eventOf(result);
        if (ready.push(event) === 1) process.nextTick(flush);
        readyBytes += event.length;
        if (readyBytes >= response.writableHighWaterMark) flush();
        if (response.writableNeedDrain) await once(response, "drain", { signal });
      }
    }
  } finally {
    flush();
  }
  signal.throwIfAborted();
  response.end();
}

/** Ends a stream that has begun. An outage is no event where a reader can resume, as it then does by itself. */
export function endEvents(response: ServerResponse, error: ServiceError, canResume: boolean): void {
  const isPassing = canResume && error.status === "UNAVAILABLE";
  response.end(isPassing ? undefined : `event: error\ndata: ${errorJson(error)}\n\n`);
}

function idLine(id: string | undefined): string {
  return id === undefined || /[\r\n\0]/.test(id) ? "" : `id: ${id}\n`;
}
