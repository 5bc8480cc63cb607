import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { create, type Message, type Registry } from "@bufbuild/protobuf";
import { quote, ServiceError, statuses, Violations } from "../../schema/service-error.ts";
import { type ApiOptions, Call, type Operation, operationOf } from "../call.ts";
import { writeJson } from "../json/write-json.ts";
import { type Handler, handlerOf, registryOf, type Service } from "../service.ts";
import { bindRequest } from "./bind-request.ts";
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
  { limits, logger }: ApiOptions,
): RequestListener {
  const registry = registryOf(services.map(({ desc }) => desc));
  const router = new Router(services.flatMap(endpointsOf));

  async function answer(
    match: Match<Endpoint>,
    query: string,
    request: IncomingMessage,
    call: Call,
  ): Promise<string> {
    const { route } = match;
    // A DELETE route rarely declares a body, but people send one, and it must not be lost.
    const readsBody = route.body !== undefined || request.method === "DELETE";
    const json = readsBody ? await readBody(request, limits) : undefined;
    const violations = new Violations();
    const message = bindRequest(match, query, json, { violations, registry, limits });
    call.identify(message);
    if (!violations.isEmpty) route.service.checkRemainder?.(route.method, message, violations);
    violations.throwIfAny();

    const result = await route.handler(message as never, { requestId: call.requestId, json });
    return responseJson(route, create(route.method.output, result as Message), registry);
  }

  return async (request, response) => {
    const call = new Call("rest", unrouted, logger);
    call.identify(request.headers["x-request-id"] as string | undefined);
    const { method = "GET", url = "/" } = request;
    const { path, query } = splitUrl(url);
    let allowed: string[] = [];
    try {
      const match = router.match(method, path) ?? (method === "HEAD" ? router.match("GET", path) : undefined);
      if (match === undefined) {
        allowed = router.methodsAt(path);
        throw noRoute(method, path, allowed);
      }
      call.operation = match.route.operation;
      const body = await answer(match, query, request, call);
      send(response, 200, body, idHeader(call));
      call.succeed();
    } catch (cause) {
      const error = call.fail(cause);
      const body = errorJson(error);
      if (allowed.length > 0) send(response, 405, body, { ...idHeader(call), allow: allowed.join(", ") });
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

function responseJson({ method, responseBody }: Route, message: Message, registry: Registry): string {
  const json = writeJson(method.output, message, registry);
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
