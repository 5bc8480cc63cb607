// Running one template, and those that it includes, imports or extends.
import { asText, native } from "../python/functions.ts";
import { countSteps, nested } from "../python/meter.ts";
import { repr } from "../python/repr.ts";
import { Fault, Instance, itemsOf, Undefined, type Value } from "../python/values.ts";
import type { Block, Expression, ParsedTemplate, Statement } from "../syntax/ast.ts";
import { evaluate, evaluateAs } from "./evaluate.ts";
import { execute } from "./execute.ts";
import {
  capture,
  type Frame,
  type Inheritance,
  innerScope,
  type Runtime,
  type Scope,
  visibleVariables,
  write,
} from "./frame.ts";

export interface Rendering {
  readonly text: string;
  /** What the template set and defined at its top level. */
  readonly variables: ReadonlyMap<string, Value>;
}

export function runTemplate(template: ParsedTemplate, context: Scope, runtime: Runtime): Rendering {
  const output = { text: "" };
  const inheritance: Inheritance = { blocks: new Map(), lineage: [template], output };
  const withSelf = innerScope(context);
  const scope = innerScope(withSelf);
  const frame: Frame = {
    runtime,
    template,
    inheritance,
    scope,
    blockScope: scope,
    output,
    autoescape: runtime.autoescape,
  };
  withSelf.variables.set(
    "self",
    new Instance({
      type: "TemplateReference",
      attribute: (name) => (inheritance.blocks.has(name) ? blockReference(name, 0, frame) : undefined),
    }),
  );
  addBlocks(template, inheritance);
  runAncestors(frame);
  return { text: output.text, variables: scope.variables };
}

function runAncestors(frame: Frame): void {
  const { inheritance } = frame;
  execute(frame.template.body, frame);
  const { parent } = inheritance;
  inheritance.parent = undefined;
  if (parent) runAncestors({ ...frame, template: parent });
}

function addBlocks(template: ParsedTemplate, { blocks }: Inheritance): void {
  for (const [name, block] of template.blocks)
    blocks.set(name, [...(blocks.get(name) ?? []), { block, template }]);
}

/** The template that `names` names, or the first that exists if it is a list. */
function findTemplate(names: Value, { runtime }: Frame): ParsedTemplate | undefined {
  countSteps();
  for (const name of itemsOf(names)?.filter((item) => !(item instanceof Undefined)) ?? [names]) {
    const template = runtime.load(asText(name));
    if (template) return template;
  }
  return undefined;
}

function notFound(names: Value): never {
  throw new Fault(`the template ${repr(names)} was not found.`);
}

function requireTemplate(name: Expression, frame: Frame): ParsedTemplate {
  return evaluateAs(name, frame, (names) => findTemplate(names, frame) ?? notFound(names));
}

export function extend(name: Expression, frame: Frame): void {
  const { inheritance } = frame;
  if (inheritance.parent) throw new Fault("a template can extend only one other.");
  const parent = requireTemplate(name, frame);
  if (inheritance.lineage.includes(parent)) throw new Fault(`"${parent.file}" extends itself.`);
  inheritance.lineage.push(parent);
  inheritance.parent = parent;
  addBlocks(parent, inheritance);
}

export function printBlock({ name, scoped, required }: Block, frame: Frame): void {
  if (required && frame.inheritance.blocks.get(name)?.length === 1) {
    throw new Fault(`the block "${name}" is required, and no template fills it.`);
  }
  runBlock(name, 0, scoped ? { ...frame, blockScope: frame.scope } : frame);
}

/** Runs the version of a block that is `level` steps up from the most derived one. */
function runBlock(name: string, level: number, frame: Frame): void {
  const version = frame.inheritance.blocks.get(name)?.[level];
  if (!version) throw new Fault(`no parent template has a block "${name}".`);
  const scope = innerScope(frame.blockScope);
  scope.variables.set("super", blockReference(name, level + 1, frame));
  nested(() => execute(version.block.body, { ...frame, template: version.template, scope }));
}

function blockReference(name: string, level: number, frame: Frame): Value {
  if (!frame.inheritance.blocks.get(name)?.[level]) {
    return new Undefined(() => `no parent template has a block "${name}".`);
  }
  return new Instance({
    type: "BlockReference",
    attribute: (attribute) => (attribute === "super" ? blockReference(name, level + 1, frame) : undefined),
    call: native("", () => capture(frame, (capturing) => runBlock(name, level, capturing))),
  });
}

export function include(node: Extract<Statement, { kind: "include" }>, frame: Frame): void {
  const { runtime } = frame;
  const names = evaluate(node.value, frame);
  const template = findTemplate(names, frame);
  if (!template && node.ignoreMissing) return;
  const context = node.withContext ? frame.scope : runtime.globals;
  write(frame, nested(() => runTemplate(template ?? notFound(names), context, runtime)).text);
}

export function importNames(node: Extract<Statement, { kind: "import" }>, frame: Frame): void {
  const { runtime, scope } = frame;
  const template = requireTemplate(node.value, frame);
  const context = node.withContext ? { variables: visibleVariables(scope) } : runtime.globals;
  const module =
    (node.withContext ? undefined : runtime.modules.get(template)) ??
    toModule(nested(() => runTemplate(template, context, runtime)));
  if (!node.withContext) runtime.modules.set(template, module);

  for (const { name, alias } of node.names) {
    const value = name === undefined ? module : module.can.attribute?.(name);
    const absent = new Undefined(() => `"${template.file}" does not define "${name}".`);
    scope.variables.set(alias, value === undefined ? absent : value);
  }
}

function toModule({ text, variables }: Rendering): Instance {
  return new Instance({
    type: "TemplateModule",
    text: () => text,
    attribute: (name) => (name.startsWith("_") ? undefined : variables.get(name)),
  });
}
