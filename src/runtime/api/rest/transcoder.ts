import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { create, type Message, type Registry } from "@bufbuild/protobuf";
import { quote, ServiceError, statuses, Violations } from "../../schema/service-error.ts";
import { type ApiOptions, Call, type Operation, operationOf } from "../call.ts";
import { writeJson } from "../json/write-json.ts";
import { type Handler, handlerOf, registryOf, type Service } from "../service.ts";
import { Stream } from "../stream.ts";
import { bindRequest } from "./bind-request.ts";
import { endEvents, isResumable, type ServerEvent, sendEvents } from "./event-stream.ts";
import { readBody } from "./read-body.ts";
import { errorJson, send } from "./respond.ts";
import { type Match, Router } from "./router.ts";
import { type Route, routesOf } from "./routes.ts";
import { splitUrl } from "./url.ts";

export type RequestListener = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

interface Endpoint extends Route {
  readonly service: Service;
  readonly handler: Handler;
  readonly operation: Operation;
}

const unrouted: Operation = { name: "no route", isRead: true };

/** Serves the `google.api.http` routes of any services, by calling their handlers in this process. */
export function createTranscoder(
  services: readonly Service[],
  { limits, logger, stopping }: ApiOptions,
): RequestListener {
  const registry = registryOf(services.map(({ desc }) => desc));
  const router = new Router(services.flatMap(endpointsOf));

  async function answer(
    match: Match<Endpoint>,
    query: string,
    response: ServerResponse,
    call: Call,
  ): Promise<void> {
    const { route } = match;
    const { req: request } = response;
    // A DELETE route rarely declares a body, but people send one, and it must not be lost.
    const readsBody = route.body !== undefined || request.method === "DELETE";
    const json = readsBody ? await readBody(request, limits) : undefined;
    const violations = new Violations();
    const message = bindRequest(match, query, json, { violations, registry, limits });
    call.identify(message);
    if (!violations.isEmpty) route.service.checkRemainder?.(route.method, message, violations);
    violations.throwIfAny();

    if (route.method.proto.serverStreaming) return answerWithEvents(route, message, response, call);
    const result = await route.handler(message as never, { requestId: call.requestId, json });
    send(response, 200, responseJson(route, result, registry), idHeader(call));
  }

  async function answerWithEvents(
    route: Endpoint,
    message: Message,
    response: ServerResponse,
    call: Call,
  ): Promise<void> {
    const canResume = isResumable(route.method);
    // An EventSource comes back to the URL that it began with, so the header is the later cursor.
    const lastEventId = response.req.headers["last-event-id"];
    const request = canResume && lastEventId ? { ...message, cursor: lastEventId } : message;
    async function* events(results: AsyncIterable<{ cursor?: string }>): AsyncIterable<ServerEvent> {
      for await (const result of results) {
        yield { id: canResume ? result.cursor : undefined, data: responseJson(route, result, registry) };
      }
    }

    const stream = new Stream(stopping);
    response.on("close", () => stream.end());
    const { signal } = stream;
    const responseHeaders = {};
    try {
      const pending = route.handler(request as never, { requestId: call.requestId, signal, responseHeaders });
      const results = (await stream.unlessEnded(Promise.resolve<object>(pending))) as AsyncIterable<object>;
      const headers = { ...idHeader(call), ...responseHeaders };
      await stream.unlessEnded(sendEvents(response, events(results), { headers, signal }));
    } finally {
      stream.end();
    }
  }

  return async (request, response) => {
    const call = new Call("rest", unrouted, logger);
    call.identify(request.headers["x-request-id"] as string | undefined);
    const { method = "GET", url = "/" } = request;
    const { path, query } = splitUrl(url);
    let allowed: string[] = [];
    let match: Match<Endpoint> | undefined;
    try {
      match = router.match(method, path) ?? (method === "HEAD" ? router.match("GET", path) : undefined);
      if (match === undefined) {
        allowed = router.methodsAt(path);
        throw noRoute(method, path, allowed);
      }
      call.operation = match.route.operation;
      await answer(match, query, response, call);
      call.succeed();
    } catch (cause) {
      const error = call.fail(cause);
      const body = errorJson(error);
      if (match && response.headersSent) endEvents(response, error, isResumable(match.route.method));
      else if (allowed.length > 0)
        send(response, 405, body, { ...idHeader(call), allow: allowed.join(", ") });
      else send(response, statuses[error.status].http, body, idHeader(call));
    }
  };
}

function endpointsOf(service: Service): Endpoint[] {
  return routesOf(service.desc).map((route) => ({
    ...route,
    service,
    handler: handlerOf(service, route.method),
    operation: operationOf(route.method),
  }));
}

function responseJson({ method, responseBody }: Route, result: object, registry: Registry): string {
  const json = writeJson(method.output, create(method.output, result as Message), registry);
  if (responseBody === undefined) return json;
  const members = new Map(Object.entries(JSON.parse(json)));
  return JSON.stringify(members.get(responseBody.name) ?? (responseBody.message ? {} : null));
}

function noRoute(method: string, path: string, allowed: readonly string[]): ServiceError {
  return allowed.length > 0
    ? new ServiceError("UNIMPLEMENTED", `${quote(path)} takes ${allowed.join(", ")}, but not ${method}.`)
    : new ServiceError("NOT_FOUND", `There is nothing at ${quote(path)}. See /docs for the routes.`);
}

/** A request id is any text, but a header is not. */
function idHeader({ requestId }: Call): OutgoingHttpHeaders {
  return /^[!-~]{1,200}$/.test(requestId) ? { "x-request-id": requestId } : {};
}
