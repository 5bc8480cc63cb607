import type { DescMessage } from "@bufbuild/protobuf";
import { hasCustomJsonRepresentation } from "@bufbuild/protobuf/wkt";
import { fitsUrl } from "../rest/bind-request.ts";
import { isWildcard, type PathTemplate } from "../rest/path-template.ts";
import { fieldAt, type Route } from "../rest/routes.ts";
import { commentOf } from "./comments.ts";
import type { Schemas } from "./schemas.ts";

/** OpenAPI has no variable that spans segments, so each wildcard becomes a parameter with a name of its own. */
export function wildcardNames({ segments, variables }: PathTemplate): string[] {
  const names: string[] = [];
  for (const [index, segment] of segments.entries()) {
    if (!isWildcard(segment)) continue;
    const whole = variables.find(({ start, end }) => start === index && end === index + 1);
    const before = segments[index - 1] ?? "";
    // Some tools take a dot in a parameter's name for access to a member.
    const name = whole?.path.replaceAll(".", "_") ?? (/^\w+$/.test(before) ? `${before}_id` : "segment");
    names.push(names.includes(name) ? `${name}_${index}` : name);
  }
  return names;
}

export function openApiPath({ segments, verb }: PathTemplate, names: readonly string[]): string {
  const unused = [...names];
  const path = segments.map((segment) => (isWildcard(segment) ? `{${unused.shift()}}` : segment)).join("/");
  return verb === "" ? `/${path}` : `/${path}:${verb}`;
}

export function pathParameters(
  { method, template }: Route,
  names: readonly string[],
  schemas: Schemas,
): object[] {
  const wildcards = [...template.segments.keys()].filter((index) =>
    isWildcard(template.segments[index] ?? ""),
  );
  return wildcards.map((index, position) => {
    const variable = template.variables.find(({ start, end }) => start === index && end === index + 1);
    const field = variable && fieldAt(method.input, variable.path);
    const schema = field ? schemas.field(field) : { type: "string" };
    return {
      name: names[position],
      in: "path",
      required: true,
      description: field && commentOf(field),
      schema: schema.type === "string" ? { minLength: 1, ...schema } : schema,
    };
  });
}

/** Deep messages would give thousands of parameters. The deeper ones are read, but not listed. */
const maxListedDepth = 3;

/** The fields that neither the path nor the body carries. */
export function queryParameters(
  { method, template, body, bodyPath }: Route,
  unused: readonly string[],
  schemas: Schemas,
): object[] {
  if (body === "*") return [];
  const taken = [...template.variables.map(({ path }) => path), bodyPath.join("."), ...unused];
  const visit = (message: DescMessage, prefix: string, above: readonly DescMessage[]): object[] =>
    message.fields.flatMap((field) => {
      const name = prefix + field.name;
      if (taken.includes(name)) return [];
      if (fitsUrl(field))
        return [{ name, in: "query", description: commentOf(field), schema: schemas.field(field) }];
      if (field.fieldKind !== "message" || hasCustomJsonRepresentation(field.message)) return [];
      const chain = [...above, message];
      return chain.includes(field.message) || chain.length >= maxListedDepth
        ? []
        : visit(field.message, `${name}.`, chain);
    });
  return visit(method.input, "", []);
}
