import { checkSize, LimitError } from "../../limits.ts";
import { TemplateError } from "../../template-error.ts";
import type { Library } from "../library/library.ts";
import { Fault, type Instance, Markup, type Value } from "../python/values.ts";
import type { Block, ParsedTemplate } from "../syntax/ast.ts";

/** Variables. A loop turn, a macro call and a `with` each have their own, and can only read those around them. */
export interface Scope {
  readonly variables: Map<string, Value>;
  readonly parent?: Scope;
}

export function innerScope(parent: Scope): Scope {
  return { variables: new Map(), parent };
}

export function lookUp(scope: Scope | undefined, name: string): Value | undefined {
  if (!scope) return undefined;
  const value = scope.variables.get(name);
  return value === undefined ? lookUp(scope.parent, name) : value;
}

/** All that `scope` can see. */
export function visibleVariables(scope: Scope | undefined): Map<string, Value> {
  return new Map(scope ? [...visibleVariables(scope.parent), ...scope.variables] : []);
}

/** What the templates of one environment share. */
export interface Runtime {
  readonly library: Library;
  readonly globals: Scope;
  readonly autoescape: boolean;
  readonly load: (name: string) => ParsedTemplate | undefined;
  /** A template imported without context runs once. */
  readonly modules: Map<ParsedTemplate, Instance>;
}

/** One template with those that it extends. */
export interface Inheritance {
  /** For each name, the most derived block first. */
  readonly blocks: Map<string, { block: Block; template: ParsedTemplate }[]>;
  readonly lineage: ParsedTemplate[];
  /** The template to run next. Once it is set, what the current one prints outside of blocks is dropped. */
  parent?: ParsedTemplate | undefined;
  readonly output: Output;
}

interface Output {
  text: string;
}

/** Where a statement runs. */
export interface Frame {
  readonly runtime: Runtime;
  readonly template: ParsedTemplate;
  readonly inheritance: Inheritance;
  readonly scope: Scope;
  /** What a block sees: the template's top level, unless an enclosing block is scoped. */
  readonly blockScope: Scope;
  readonly output: Output;
  readonly autoescape: boolean;
}

export function innerFrame(frame: Frame): Frame {
  return { ...frame, scope: innerScope(frame.scope) };
}

export function write({ output }: Frame, text: string): void {
  checkSize(output.text.length + text.length);
  output.text += text;
}

/** What `work` prints, as a value. It was escaped as it was printed, so it is not to be escaped again. */
export function capture(frame: Frame, work: (frame: Frame) => unknown): string | Markup {
  const output = { text: "" };
  work({ ...frame, output });
  return frame.autoescape ? new Markup(output.text) : output.text;
}

/** Gives a fault the place in the template where it arose. Any other error is returned as it is. */
export function locate(error: unknown, { template: { file, source } }: Frame, offset: number): unknown {
  const reason = explain(error);
  return reason === undefined ? error : new TemplateError(reason, { file, source, offset });
}

function explain(error: unknown): string | undefined {
  if (error instanceof Fault || error instanceof LimitError) return error.message;
  // Deep blocks inside deep calls can fill JavaScript's stack before either reaches its limit.
  // If that happens while a regular expression is compiled, it comes as a SyntaxError.
  const isEngines = error instanceof RangeError || error instanceof SyntaxError;
  if (isEngines && error.message.toLowerCase().includes("stack")) {
    return "this is nested too deeply. Does this recursion end?";
  }
  return error instanceof RangeError ? "the result is too large." : undefined;
}
