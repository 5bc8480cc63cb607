import { closest, suggest } from "../../../input/suggest.ts";
import { checkDepth } from "../limits.ts";
import { TemplateError } from "../template-error.ts";
import { readCharacter, readNumber, readString } from "./literals.ts";
import type { Command, Operand, Pipeline, Term } from "./syntax.ts";
import type { TokenReader } from "./token-reader.ts";
import type { Token } from "./tokenize.ts";
import type { TemplateFunction, Value } from "./values.ts";

/** What is known at one place in a template. */
export interface ParseScope {
  readonly tokens: TokenReader;
  readonly functions: ReadonlyMap<string, TemplateFunction>;
  readonly variables: Set<string>;
  readonly depth: number;
}

const constants = new Map<string, Value>([
  ["true", true],
  ["false", false],
  ["nil", null],
]);

export function nestedScope<Scope extends ParseScope>(scope: Scope): Scope {
  checkDepth(scope.depth + 1);
  return { ...scope, depth: scope.depth + 1 };
}

/** Reads up to, but not including, the `)` or the delimiter that ends the pipeline. */
export function parsePipeline(scope: ParseScope, { inRange } = { inRange: false }): Pipeline {
  const { tokens } = scope;
  const targets: string[] = [];
  if (inRange && tokens.peek().kind === "variable" && tokens.sees(",", 1)) {
    targets.push(tokens.next().text);
    tokens.next();
    if (!seesTarget(tokens)) throw tokens.unexpected("a second variable and :=");
  }
  let assigns = false;
  if (seesTarget(tokens)) {
    targets.push(tokens.next().text);
    assigns = tokens.next().text === "=";
  }
  for (const name of targets) scope.variables.add(name);

  const commands = [parseCommand(scope)];
  while (tokens.accept("|") && !endsPipeline(tokens)) {
    const command = parseCommand(scope);
    const { kind, fields, at } = command.head;
    if (kind === "literal" || (kind === "dot" && fields.length === 0)) {
      throw new TemplateError("a function must follow |.", at);
    }
    commands.push(command);
  }
  return { targets, assigns, commands };
}

function seesTarget(tokens: TokenReader): boolean {
  return tokens.peek().kind === "variable" && (tokens.sees(":=", 1) || tokens.sees("=", 1));
}

function endsPipeline(tokens: TokenReader): boolean {
  return tokens.peek().kind === "close" || tokens.sees(")");
}

function parseCommand(scope: ParseScope): Command {
  const { tokens } = scope;
  const head = parseOperand(scope);
  const args: Operand[] = [];
  while (!endsPipeline(tokens) && !tokens.sees("|")) {
    if (!tokens.peek().afterSpace) throw tokens.unexpected("a space before the next argument");
    args.push(parseOperand(scope));
  }
  return { head, args };
}

function parseOperand(scope: ParseScope): Operand {
  const { tokens } = scope;
  const { kind, text, at } = tokens.peek();
  const term = parseTerm(scope);
  const fields = kind === "field" && text !== "." ? [text.slice(1)] : [];
  const mayHaveFields = term.kind !== "literal" && text !== ".";
  while (mayHaveFields && isChainedField(tokens.peek())) fields.push(tokens.next().text.slice(1));
  return { ...term, fields, at };
}

function isChainedField({ kind, text, afterSpace }: Token): boolean {
  return kind === "field" && text !== "." && !afterSpace;
}

function parseTerm(scope: ParseScope): Term {
  const { tokens } = scope;
  if (tokens.accept("(")) {
    const pipeline = parsePipeline(nestedScope(scope));
    if (!tokens.accept(")")) throw tokens.unexpected(")");
    return { kind: "group", pipeline };
  }
  switch (tokens.peek().kind) {
    case "field":
      tokens.next();
      return { kind: "dot" };
    case "number":
      return { kind: "literal", value: readNumber(tokens.next()) };
    case "character":
      return { kind: "literal", value: readCharacter(tokens.next()) };
    case "string":
      return { kind: "literal", value: readString(tokens.next()) };
    case "variable":
      return resolveVariable(tokens.next(), scope);
    case "word":
      return resolveWord(tokens.next(), scope);
    default:
      throw tokens.unexpected("a value");
  }
}

function resolveVariable({ text: name, at }: Token, { variables }: ParseScope): Term {
  if (variables.has(name)) return { kind: "variable", name };
  const match = closest(name, variables);
  const hint =
    match === undefined || match === "$" ? `Declare it with ${name} := …` : `Did you mean ${match}?`;
  throw new TemplateError(`undefined variable ${name}. ${hint}`, at);
}

function resolveWord({ text: name, at }: Token, { functions }: ParseScope): Term {
  if (constants.has(name)) return { kind: "literal", value: constants.get(name) };
  const definition = functions.get(name);
  if (definition !== undefined) return { kind: "function", name, definition };
  const names = [...functions.keys()];
  const hint =
    closest(name, names) === undefined ? `For the data's key, write .${name}` : suggest(name, names);
  throw new TemplateError(`function "${name}" not defined. ${hint}`, at);
}
