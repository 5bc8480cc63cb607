import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { Duplex } from "node:stream";
import { docsPages, type Page, type Pages } from "../api/openapi/docs-pages.ts";
import { errorJson, jsonType, send } from "../api/rest/respond.ts";
import { createTranscoder } from "../api/rest/transcoder.ts";
import type { Service } from "../api/service.ts";
import { ServiceError } from "../schema/service-error.ts";
import { cannotListen, formatAddress, type Listener, type ListenOptions } from "./listener.ts";

/** Serves the services' REST routes, their docs and the health probes. */
export async function listenHttp(services: readonly Service[], options: ListenOptions): Promise<Listener> {
  const { host, port, limits, logger } = options;
  const transcode = createTranscoder(services, options);
  const pages = new Map(Object.entries({ ...docsPages(services), ...probes(options) }));

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const isRead = request.method === "GET" || request.method === "HEAD";
    const page = isRead ? pages.get(request.url?.split("?", 1)[0] ?? "") : undefined;
    if (page === undefined) return transcode(request, response);
    const { status = 200, body, headers = {} } = await page();
    send(response, status, body, headers);
  }

  // The longest filter must fit in a URL, even with every byte percent-encoded.
  const maxHeaderSize = 3 * limits.maxFilterBytes + 32 * 1024;
  const server = createServer({ maxHeaderSize, keepAliveTimeout: 65_000 }, (request, response) => {
    answer(request, response).catch((error: unknown) => {
      logger.error({ err: error }, "cannot answer");
      response.destroy();
    });
  });
  server.on("clientError", (error, socket) => refuseUnreadable(error, socket, options));
  await once(server.listen(port, host), "listening").catch((cause: Error) => {
    throw cannotListen(formatAddress(host, port), "http-port", cause);
  });

  return {
    address: formatAddress(host, (server.address() as AddressInfo).port),
    async drain(): Promise<void> {
      // A kept-alive connection that is busy now would stay open after its answer.
      const sweep = setInterval(() => server.closeIdleConnections(), 20);
      await new Promise((resolve) => server.close(resolve));
      clearInterval(sweep);
    },
    destroy: () => server.closeAllConnections(),
  };
}

function probes({ isReady }: ListenOptions): Pages {
  const report = (isWell: boolean): Page => ({
    status: isWell ? 200 : 503,
    body: JSON.stringify({ status: isWell ? "SERVING" : "NOT_SERVING" }),
  });
  return { "/healthz": async () => report(true), "/readyz": async () => report(await isReady()) };
}

/** Answers in the API's own form what Node could not even parse. */
function refuseUnreadable(error: NodeJS.ErrnoException, socket: Duplex, { limits }: ListenOptions): void {
  // Node reports again for each further chunk. Those are dropped, so that the sender lives to see the answer.
  if (socket.writableEnded) return;
  if (!socket.writable || !error.code?.startsWith("HPE_")) return void socket.destroy();
  const message =
    error.code === "HPE_HEADER_OVERFLOW"
      ? `The URL and headers are too long. The limit for a filter is ${limits.maxFilterBytes} bytes (max-filter-bytes).`
      : "This is not a valid HTTP/1.1 request. Percent-encode spaces in the URL; gRPC has a port of its own.";
  const body = errorJson(new ServiceError("INVALID_ARGUMENT", message));
  const headers = [
    `content-type: ${jsonType}`,
    `content-length: ${Buffer.byteLength(body)}`,
    "connection: close",
  ];
  socket.end(["HTTP/1.1 400 Bad Request", ...headers, "", body].join("\r\n"));
  setTimeout(() => socket.destroy(), 1000).unref();
}
