/** Finds the methods that are plainly CRUD: by their names, and by every one of their fields. */
import type { DescField, DescMessage, DescMethod, Registry } from "@bufbuild/protobuf";
import { routesOfMethod } from "../../runtime/api/rest/routes.ts";
import { parentOf } from "../../runtime/app/data/keys.ts";
import { pluralOf } from "../../spec/names.ts";
import { isSingle, type Resource, resourceOf } from "./resources.ts";
import {
  type Action,
  type Attempt,
  type RequestRole,
  type ResponseRole,
  requestRole,
  responseRole,
} from "./roles.ts";

export interface Crud extends Attempt {
  /** Nothing where the request, or the response, is the resource itself. */
  readonly request: ReadonlyMap<DescField, RequestRole> | undefined;
  readonly response: ReadonlyMap<DescField, ResponseRole> | undefined;
}

/** A method's meaning, or why it has none: a clause such as "it streams". */
export type Verdict = Crud | string;

const verbs: readonly (readonly [Action, RegExp])[] = [
  ["create", /^(?:Create|Add|Insert)([A-Z]\w*)?$/],
  ["list", /^(?:ListAll|List|(?:Get|Read|Fetch|Retrieve)All)([A-Z]\w*)?$/],
  ["get", /^(?:Get|Read|Fetch|Retrieve)([A-Z]\w*)?$/],
  ["update", /^(?:Update|Patch)([A-Z]\w*)?$/],
  ["delete", /^(?:Delete|Remove)([A-Z]\w*)?$/],
];

/** A message is stored only if a method plainly creates it. `taken` is stored already, as a spec's model. */
export function recognise(
  methods: readonly DescMethod[],
  registry: Registry,
  taken?: DescMessage,
): Map<DescMethod, Verdict> {
  const known = new Map<DescMessage, Resource | undefined>();
  function create(method: DescMethod, noun: string): Verdict {
    const candidates = mentionedBy(method).filter(({ name }) =>
      noun ? isNamed(name, noun) : !isWrapper(name),
    );
    const [message] = candidates;
    if (message === undefined || candidates.length > 1)
      return `it does not take or return one ${noun || "message"} to store`;
    if (message === taken) return `${message.name} is the spec's model, which has its own Create`;
    if (!known.has(message)) known.set(message, resourceOf(message, methods, registry));
    const resource = known.get(message);
    return resource
      ? judge({ method, action: "create", resource })
      : `${message.name} has no id, and no resource name with a pattern`;
  }

  const named = methods.map((method) => ({ method, ...verbOf(method) }));
  const creates = new Map(
    named
      .filter(({ action }) => action === "create")
      .map(({ method, noun }) => [method, create(method, noun)]),
  );
  const created = [...creates.values()].filter((verdict) => typeof verdict !== "string");

  function other(method: DescMethod, action: Action, noun: string): Verdict {
    const matches = created.filter(({ method: maker, resource: { message } }) =>
      noun
        ? isNamed(message.name, noun) || (action === "list" && isNamed(pluralOf(message.name), noun))
        : maker.parent === method.parent,
    );
    const nearest = matches.filter(
      (it) => it.method.parent.file.proto.package === method.parent.file.proto.package,
    );
    const [resource, rival] = new Set(nearest.map((it) => it.resource));
    if (resource === undefined)
      return `no method plainly creates ${noun ? `what it calls ${noun}` : "anything in this service"}`;
    return rival ? "its name does not say which message it means" : judge({ method, action, resource });
  }

  return new Map(
    named.map(({ method, action, noun }) => {
      if (action === undefined)
        return [method, method.methodKind === "unary" ? "its name is no CRUD verb" : "it streams"];
      return [method, creates.get(method) ?? other(method, action, noun)];
    }),
  );
}

function verbOf({ name, methodKind }: DescMethod): { action: Action | undefined; noun: string } {
  const [action, pattern] = verbs.find(([, it]) => methodKind === "unary" && it.test(name)) ?? [];
  return { action, noun: pattern?.exec(name)?.[1] ?? "" };
}

function mentionedBy({ input, output }: DescMethod): DescMessage[] {
  const inner = [...input.fields, ...output.fields].filter(isSingle).flatMap(({ message }) => message ?? []);
  // Where the request is itself the resource, the messages in it are only its parts.
  const all = isWrapper(input.name) ? [output, ...inner] : [input, output];
  return [...new Set(all)].filter(({ typeName }) => !typeName.startsWith("google.protobuf."));
}

function isNamed(name: string, noun: string): boolean {
  return name.replaceAll("_", "").toLowerCase() === noun.toLowerCase();
}

function isWrapper(name: string): boolean {
  return /(Request|Response|Reply|Req|Res|Resp|Rsp)$/.test(name);
}

function judge(attempt: Attempt): Verdict {
  const { method, action, resource } = attempt;
  const { input, output } = method;
  const isWhole = input === resource.message && (action === "create" || action === "update");
  const request = isWhole ? undefined : rolesIn(input, (field) => requestRole(field, attempt));
  if (typeof request === "string") return request;
  if (output.typeName === "google.longrunning.Operation") return "it returns a long-running operation";
  const response =
    output === resource.message && action !== "list"
      ? undefined
      : rolesIn(output, (field) => responseRole(field, attempt));
  if (typeof response === "string") return response;
  const crud = { ...attempt, request, response };
  return whatIsMissing(crud) ?? keyProblem(crud) ?? crud;
}

/** What the paths of the resource's fields start with in the request: `note.`, or nothing. */
export function pathToResource({ request }: Crud): string {
  const [holder] = [...(request ?? [])].find(([, role]) => role === "resource") ?? [];
  return holder ? `${holder.name}.` : "";
}

/** A route may show that the key is not one for the service to make up. */
function keyProblem(crud: Crud): string | undefined {
  const { method, action, resource, request } = crud;
  const keys = [...(request ?? [])].filter(([, role]) => role === "key").map(([{ name }]) => name);
  const bound = routesOfMethod(method)
    .flatMap(({ template }) => template.variables)
    .filter(({ path }) => keys.includes(path) || path === pathToResource(crud) + resource.key.name);
  if (action === "create" && bound.length > 0)
    return `its route lets the caller choose the ${resource.key.name}`;
  const isShaped = resource.patterns.length === 0 && bound.some(({ start, end }) => end - start > 1);
  return isShaped
    ? `its route gives the ${resource.key.name} a form that a new one would not have`
    : undefined;
}

function rolesIn<Role extends string>(
  message: DescMessage,
  roleOf: (field: DescField) => Role | undefined,
): Map<DescField, Role> | string {
  const roles = new Map<DescField, Role>();
  for (const field of message.fields) {
    const role = roleOf(field);
    const isTaken =
      [...roles.values()].includes(role as Role) && !["part", "echo", "refused"].includes(role as Role);
    if (role === undefined || isTaken) return `the meaning of ${message.name}.${field.name} is not plain`;
    roles.set(field, role);
  }
  return roles;
}

function whatIsMissing({ method, action, resource, request, response }: Crud): string | undefined {
  const takes = (role: RequestRole): boolean =>
    request ? [...request.values()].includes(role) : role === "resource";
  const gives = (role: ResponseRole): boolean =>
    response ? [...response.values()].includes(role) : role === "resource";
  const { name, fields } = resource.message;
  const routes = routesOfMethod(method);
  const isPatch =
    method.name.startsWith("Patch") ||
    (routes.length > 0 && routes.every(({ httpMethod }) => httpMethod === "PATCH"));
  const paging = new Set([takes("pageSize"), takes("pageToken"), gives("nextPageToken")]);
  const needsParent =
    resource.patterns.length > 0 && resource.patterns.every((pattern) => parentOf(pattern) !== "");

  const problems: Record<Action, (string | false)[]> = {
    create: [
      !takes("resource") && !takes("part") && `it takes no ${name}`,
      needsParent && !takes("parent") && "it takes no parent",
    ],
    get: [!takes("key") && `it takes no ${resource.key.name}`, !gives("resource") && `it returns no ${name}`],
    list: [
      !gives("items") && `it returns no list of ${name}`,
      paging.size > 1 && "it has only some of page_size, page_token and next_page_token",
    ],
    update: [
      !takes("resource") && `it takes no ${name}`,
      isPatch && !takes("mask") && "it patches without an update_mask",
    ],
    delete: [
      !takes("key") && `it takes no ${resource.key.name}`,
      gives("resource") &&
        fields.some((it) => /^(delete_time|deleted_at)$/.test(it.name)) &&
        "it may be a soft delete",
    ],
  };
  return problems[action].find((problem) => problem !== false);
}
