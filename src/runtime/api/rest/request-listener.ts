import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { quote, ServiceError, type Status, statuses } from "../../schema/service-error.ts";
import { type ApiOptions, Call } from "../call.ts";
import type { Operation } from "../operation.ts";
import type { Service } from "../service.ts";
import { endEvents } from "./event-stream.ts";
import { createHttpRouter, type HttpRoute, type Target } from "./http-routes.ts";
import { errorJson, headersOf, onClose, send } from "./respond.ts";
import { createTranscoder } from "./transcoder.ts";
import { splitUrl } from "./url.ts";

/** What `http.createServer` takes. Given `next`, as middleware is, it passes on the paths that are not its own. */
export type RequestListener = (request: IncomingMessage, response: ServerResponse, next?: () => void) => void;

export interface RestOptions extends ApiOptions {
  readonly routes: readonly HttpRoute[];
  readonly probes: readonly HttpRoute[];
  /** Sees every request but a probe. It throws to refuse it, and returns whether it has answered it. */
  screen(request: IncomingMessage, response: ServerResponse): boolean;
}

const unrouted: Operation = { name: "no route", isRead: true, needs: "public" };

const errorHeaders: Partial<Record<Status, OutgoingHttpHeaders>> = {
  UNAUTHENTICATED: { "www-authenticate": "Bearer" },
  RESOURCE_EXHAUSTED: { "retry-after": "1" },
  UNAVAILABLE: { "retry-after": "1" },
};

/** Takes each HTTP request from its route, through the checks, to its answer. */
export function createRequestListener(services: readonly Service[], options: RestOptions): RequestListener {
  const transcoder = createTranscoder(services, options);
  const plain = createHttpRouter(options.routes, options.probes);

  async function serve(request: IncomingMessage, response: ServerResponse, next?: () => void): Promise<void> {
    const { method = "GET", url = "/", headers, socket } = request;
    const call = new Call({ protocol: "rest", headers, peer: socket.remoteAddress }, unrouted, options);
    const { path, query } = splitUrl(url);
    let target: Target | undefined;
    let status: number | undefined;
    try {
      target = plain.exact(method, path) ?? transcoder.find(method, path, query);
      const allowed = target === undefined ? transcoder.methodsAt(path) : [];
      if (allowed.length === 0) target ??= plain.below(method, path);
      if (next !== undefined && target === undefined && allowed.length === 0) return next();

      call.operation = target?.operation ?? unrouted;
      if (!call.operation.isProbe && options.screen(request, response)) return;
      if (target === undefined) {
        if (allowed.length === 0)
          throw new ServiceError(
            "NOT_FOUND",
            `There is nothing at ${quote(path)}. See /docs for the routes.`,
          );
        status = 405;
        call.responseHeaders.allow = allowed.join(", ");
        throw new ServiceError(
          "UNIMPLEMENTED",
          `${quote(path)} takes ${allowed.join(", ")}, but not ${method}.`,
        );
      }
      onClose(response, () => response.writableFinished || call.lifetime.end());
      if (headers["grpc-timeout"] !== undefined)
        call.lifetime.endAt(deadlineOf(String(headers["grpc-timeout"])));
      const admission = options.admit(call);
      if (admission !== undefined) await admission;
      await target.answer(call, response);
      call.succeed();
    } catch (cause) {
      const error = call.fail(cause);
      if (!response.headersSent) {
        const sent = { ...errorHeaders[error.status], ...headersOf(call) };
        send(response, status ?? statuses[error.status].http, errorJson(error), sent);
      } else if (target?.isResumable !== undefined) endEvents(response, error, target.isResumable);
      else response.destroy();
    }
  }

  return (request, response, next) => {
    serve(request, response, next).catch((error: unknown) => {
      options.logger.error({ err: error }, "cannot answer");
      response.destroy();
    });
  };
}

const millisecondsIn: Record<string, number> = { H: 3_600_000, M: 60_000, S: 1000, m: 1, u: 1e-3, n: 1e-6 };

/** The header that gRPC has for a timeout, which grpc-gateway also reads from REST callers. */
function deadlineOf(timeout: string): number {
  const unit = millisecondsIn[timeout.slice(-1)];
  if (unit === undefined || !/^\d{1,8}.$/.test(timeout)) {
    const message = `Grpc-Timeout: Expected a time such as 500m or 30S, but got ${quote(timeout)}.`;
    throw new ServiceError("INVALID_ARGUMENT", message);
  }
  return Date.now() + Math.floor(Number.parseInt(timeout, 10) * unit);
}
