import {
  type DescField,
  type DescMessage,
  type DescMethod,
  type DescService,
  getOption,
} from "@bufbuild/protobuf";
import { InputError } from "../../../input/input-error.ts";
import { http } from "../../gen/google/api/annotations_pb.ts";
import type { HttpRule } from "../../gen/google/api/http_pb.ts";
import { type PathTemplate, parsePathTemplate } from "./path-template.ts";

/** One `google.api.http` binding of a method. */
export interface Route {
  readonly method: DescMethod;
  /** In capitals, or `*` for any. */
  readonly httpMethod: string;
  /** The template as it was written. */
  readonly path: string;
  readonly template: PathTemplate;
  /** The field that the body fills, `*` for the whole request, or nothing. */
  readonly body: DescField | "*" | undefined;
  /** The names down to that field. Google asks for a top-level one, but grpc-gateway takes any. */
  readonly bodyPath: readonly string[];
  /** The field of the response that is sent in place of all of it. */
  readonly responseBody: DescField | undefined;
}

/** Options are slow to read, and a server that replaces one service asks again for the routes of all. */
const known = new WeakMap<DescService, readonly Route[]>();

/** The routes of a service's methods. One that takes a stream has none: an HTTP call is one request. */
export function routesOf(service: DescService): readonly Route[] {
  const routes = known.get(service) ?? readRoutes(service);
  known.set(service, routes);
  return routes;
}

export function routesOfMethod(method: DescMethod): Route[] {
  return routesOf(method.parent).filter((route) => route.method === method);
}

function readRoutes(service: DescService): Route[] {
  return service.methods
    .filter(({ proto }) => !proto.clientStreaming)
    .flatMap((method) => {
      const rule = getOption(method, http);
      return [rule, ...rule.additionalBindings].flatMap((binding) => readRule(binding, method) ?? []);
    });
}

function readRule({ pattern, body, responseBody }: HttpRule, method: DescMethod): Route | undefined {
  if (pattern.case === undefined) return undefined;
  const { kind, path } =
    pattern.case === "custom" ? pattern.value : { kind: pattern.case, path: pattern.value };
  try {
    const template = parsePathTemplate(path);
    for (const variable of template.variables) checkVariable(method.input, variable.path);
    return {
      method,
      httpMethod: kind.toUpperCase(),
      path,
      template,
      body: body === "*" ? body : body === "" ? undefined : fieldAt(method.input, body),
      bodyPath: body === "*" || body === "" ? [] : body.split("."),
      responseBody: responseBody === "" ? undefined : requireField(method.output, responseBody),
    };
  } catch (cause) {
    const { parent, name } = method;
    throw new InputError(
      `${parent.typeName}.${name} has a bad route, "${path}": ${(cause as Error).message}.`,
      { cause },
    );
  }
}

function checkVariable(request: DescMessage, path: string): void {
  const { name, fieldKind, message } = fieldAt(request, path);
  if (fieldKind === "map" || (fieldKind === "list" && message !== undefined))
    throw new Error(`${name} is repeated`);
}

/** The field at a dotted path. Throws an Error that says why there is none. */
export function fieldAt(request: DescMessage, path: string): DescField {
  const [first = "", ...rest] = path.split(".");
  return rest.reduce(
    (field, name) => {
      if (field.fieldKind === "list" || field.fieldKind === "map")
        throw new Error(`${field.name} is repeated`);
      if (field.message === undefined) throw new Error(`${path} leads into a field that is no message`);
      return requireField(field.message, name);
    },
    requireField(request, first),
  );
}

function requireField(message: DescMessage, name: string): DescField {
  const field = message.fields.find((it) => it.name === name);
  if (field === undefined) throw new Error(`${message.typeName} has no field ${name}`);
  return field;
}
