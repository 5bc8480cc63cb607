/** Finds the methods that are plainly CRUD. A name says which action on which resource; `judge` checks the rest. */
import type { DescMessage, DescMethod, Registry } from "@bufbuild/protobuf";
import { pluralOf } from "../../spec/names.ts";
import { judge, type Verdict } from "./judge.ts";
import { isSingle, type Resource, resourceOf } from "./resources.ts";
import type { Action } from "./roles.ts";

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
