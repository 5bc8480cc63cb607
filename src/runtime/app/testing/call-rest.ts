/** `google.api.http` from the client's side: a request becomes a path, a query and a body. */
import { once } from "node:events";
import { type IncomingMessage, request as send } from "node:http";
import { text as readAll } from "node:stream/consumers";
import {
  type DescMethod,
  fromJson,
  type JsonObject,
  type JsonValue,
  type Message,
  toJson,
} from "@bufbuild/protobuf";
import { isWildcard } from "../../api/rest/path-template.ts";
import { type Route, routesOfMethod } from "../../api/rest/routes.ts";
import { registryOf } from "../../api/service.ts";
import { ServiceError, type Status, statuses, type Violation } from "../../schema/service-error.ts";

export async function* callRest(
  origin: string,
  method: DescMethod,
  requests: AsyncIterable<Message>,
  headers: Readonly<Record<string, string>>,
): AsyncGenerator<Message> {
  const registry = registryOf([method.parent]);
  for await (const request of requests) {
    const { route, url, body } = chooseRoute(
      method,
      toJson(method.input, request, { useProtoFieldName: true, registry }),
    );
    // Not `fetch`, which refuses some of the methods and bodies that a route may have.
    const options = { method: route.httpMethod === "*" ? "POST" : route.httpMethod, agent: false };
    const sent = send(origin + url, {
      ...options,
      headers: { ...headers, "content-length": Buffer.byteLength(body ?? "") },
    }).end(body);
    const [response] = (await once(sent, "response")) as [IncomingMessage];
    if (response.statusCode !== 200) throw asServiceError(await readAll(response), response.statusCode);
    for await (const text of method.proto.serverStreaming ? eventsOf(response) : [await readAll(response)]) {
      const json = JSON.parse(text || "{}") as JsonValue;
      yield fromJson(method.output, route.responseBody ? { [route.responseBody.name]: json } : json, {
        registry,
      });
    }
  }
}

interface HttpCall {
  readonly route: Route;
  readonly url: string;
  readonly body: string | undefined;
}

/** Of the routes whose variables the request fills, the one that has most of them. */
function chooseRoute(method: DescMethod, json: JsonValue): HttpCall {
  const [call] = routesOfMethod(method)
    .flatMap((route) => encode(route, structuredClone(json)) ?? [])
    .sort((a, b) => b.route.template.variables.length - a.route.template.variables.length);
  if (call === undefined)
    throw new Error(`No route of ${method.name} fits the request ${JSON.stringify(json)}.`);
  return call;
}

function encode(route: Route, json: JsonValue): HttpCall | undefined {
  const { template, body: target } = route;
  const parts = template.segments.map((segment): string[] => [isWildcard(segment) ? "-" : segment]);
  for (const { path, start, end } of template.variables) {
    const value = take(json, path.split("."));
    const pattern = template.segments.slice(start, end);
    const pieces = pattern.join() === "*" ? [String(value)] : String(value).split("/");
    if (value === undefined || !fits(pieces, pattern)) return undefined;
    parts.fill([], start, end)[start] = pieces.map(encodeURIComponent);
  }

  const body = target === "*" ? json : target && take(json, route.bodyPath);
  const query = new URLSearchParams();
  if (target !== "*" && !addToQuery(query, json, [])) return undefined;
  const url = `/${parts.flat().join("/")}${template.verb && `:${template.verb}`}${query.size > 0 ? `?${query}` : ""}`;
  return { route, url, body: body === undefined ? undefined : JSON.stringify(body) };
}

function fits(pieces: readonly string[], pattern: readonly string[]): boolean {
  if (pattern.includes("**")) return pieces.length >= pattern.length - 1;
  return (
    pieces.length === pattern.length &&
    pattern.every((segment, at) => segment === "*" || segment === pieces[at])
  );
}

/** Removes the value at a path, and returns it. */
function take(json: JsonValue | undefined, [name = "", ...rest]: readonly string[]): JsonValue | undefined {
  if (typeof json !== "object" || json === null || !Object.hasOwn(json, name)) return undefined;
  const value = (json as JsonObject)[name];
  if (rest.length > 0) return take(value, rest);
  delete (json as JsonObject)[name];
  return value;
}

/** Returns whether a URL can hold it. */
function addToQuery(query: URLSearchParams, json: JsonValue, path: readonly string[]): boolean {
  if (Array.isArray(json))
    return json.every((item) => typeof item !== "object" && addToQuery(query, item, path));
  if (typeof json === "object")
    return Object.entries(json ?? {}).every(([name, value]) => addToQuery(query, value, [...path, name]));
  if (path.length > 0) query.append(path.join("."), String(json));
  return true;
}

/** The data of each server-sent event. */
async function* eventsOf(response: IncomingMessage): AsyncIterable<string> {
  let waiting = "";
  for await (const chunk of response.setEncoding("utf8")) {
    const events = (waiting + chunk).split("\n\n");
    waiting = events.pop() ?? "";
    for (const event of events) {
      const data = event
        .split("\n")
        .find((line) => line.startsWith("data: "))
        ?.slice("data: ".length);
      if (data !== undefined && event.startsWith("event: error")) throw asServiceError(data);
      if (data !== undefined) yield data;
    }
  }
}

/** The answer to HEAD has no body, so its HTTP status must do. */
function asServiceError(text: string, httpStatus?: number): ServiceError {
  const [implied = "UNKNOWN"] = Object.entries(statuses).find(([, { http }]) => http === httpStatus) ?? [];
  if (text === "") return new ServiceError(implied as Status, `HTTP ${httpStatus}`);
  const { error, message, details } = JSON.parse(text) as {
    error: Status;
    message: string;
    details: { field_violations?: Violation[] }[];
  };
  return new ServiceError(error, message, {
    violations: details.flatMap((detail) => detail.field_violations ?? []),
  });
}
