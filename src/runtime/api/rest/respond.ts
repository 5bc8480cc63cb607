import type { OutgoingHttpHeaders, ServerResponse } from "node:http";
import { type ServiceError, statuses } from "../../schema/service-error.ts";
import type { Call } from "../call.ts";

export const jsonType = "application/json; charset=utf-8";

export function send(
  response: ServerResponse,
  status: number,
  body: string | Buffer,
  headers: OutgoingHttpHeaders,
): void {
  response.writeHead(status, {
    "content-type": jsonType,
    "content-length": Buffer.byteLength(body),
    "x-content-type-options": "nosniff",
    ...headers,
  });
  // Node joins a string to the headers and sends both at once, which is quicker unless there is much to copy.
  if (typeof body !== "string" && body.length < 4096) response.end(body.toString("latin1"), "latin1");
  else response.end(body);
}

/** `google.rpc.Status` as JSON, with the code's name beside its number. */
export function errorJson({ status, message, violations }: ServiceError): string {
  const badRequest = { "@type": "type.googleapis.com/google.rpc.BadRequest", field_violations: violations };
  const details = violations.length === 0 ? [] : [badRequest];
  return JSON.stringify({ code: statuses[status].code, error: status, message, details });
}

/** The headers that a call's response carries. A request id is any text, but a header is not. */
export function headersOf({ requestId, responseHeaders }: Call): OutgoingHttpHeaders {
  return /^[!-~]{1,200}$/.test(requestId)
    ? { "x-request-id": requestId, ...responseHeaders }
    : responseHeaders;
}

/** Calls `listener` once, when the response is sent or its connection is lost. */
export function onClose(response: ServerResponse, listener: () => void): void {
  if (response.socket !== null) {
    response.on("close", listener);
    return;
  }
  // A pipelined response waits for its turn without a socket, and Node does not tell it of the loss.
  const { socket } = response.req;
  let isOpen = true;
  const closed = (): void => {
    socket.off("close", closed);
    if (isOpen) listener();
    isOpen = false;
  };
  socket.setMaxListeners(0).on("close", closed);
  response.on("close", closed);
}
