import { LimitError } from "../limits.ts";
import { type SourcePosition, TemplateError } from "../template-error.ts";
import { builtins } from "./builtins.ts";
import { readString } from "./literals.ts";
import { nestedScope, type ParseScope, parsePipeline } from "./parse-pipeline.ts";
import type { Branch, ParsedTemplate, Pipeline, Statement } from "./syntax.ts";
import { TokenReader } from "./token-reader.ts";
import { type Delimiters, tokenize } from "./tokenize.ts";
import type { TemplateFunction } from "./values.ts";

export interface ParseOptions {
  /** The name that errors give. */
  readonly file: string;
  readonly delimiters?: Delimiters;
  /** Added to the built-in functions, and chosen before them. */
  readonly functions?: ReadonlyMap<string, TemplateFunction>;
}

interface BlockScope extends ParseScope {
  readonly definitions: Map<string, readonly Statement[]>;
  readonly inLoop: boolean;
}

export function parseTemplate(source: string, options: ParseOptions): ParsedTemplate {
  const { file, delimiters = ["{{", "}}"], functions = [] } = options;
  const tokens = new TokenReader(tokenize(source, file, delimiters));
  const scope: BlockScope = {
    tokens,
    functions: new Map([...builtins, ...functions]),
    variables: new Set(["$"]),
    definitions: new Map(),
    depth: 0,
    inLoop: false,
  };
  try {
    const body = parseBody(scope);
    const { text, at } = tokens.peek(1);
    if (text !== "") throw new TemplateError(`this "${text}" has no "if", "range" or "with" before it.`, at);
    return { body, definitions: scope.definitions };
  } catch (error) {
    throw error instanceof LimitError ? new TemplateError(error.message, tokens.peek().at) : error;
  }
}

/** Reads up to, but not including, an `else`, an `end` or the end of the file. */
function parseBody(scope: BlockScope): Statement[] {
  const { tokens } = scope;
  const body: Statement[] = [];
  while (tokens.peek().kind !== "end of file" && !tokens.sees("else", 1) && !tokens.sees("end", 1)) {
    const { kind, text, at } = tokens.next();
    if (kind === "text") body.push({ kind, text, at });
    else if (tokens.sees("define")) parseDefine(scope);
    else body.push(parseAction(scope));
  }
  return body;
}

function parseAction(scope: BlockScope): Statement {
  const { tokens } = scope;
  const { at } = tokens.peek();
  for (const kind of ["if", "with"] as const) {
    if (tokens.accept(kind)) return parseCondition(kind, at, innerScope(scope));
  }
  for (const kind of ["break", "continue"] as const) {
    if (!tokens.accept(kind)) continue;
    if (!scope.inLoop) throw new TemplateError(`"${kind}" must be inside a "range".`, at);
    tokens.expectClose();
    return { kind, at };
  }
  if (tokens.accept("range")) return parseRange(at, innerScope(scope));
  if (tokens.accept("template")) {
    const name = parseName(tokens);
    const pipeline = tokens.peek().kind === "close" ? undefined : parsePipeline(scope);
    tokens.expectClose();
    return { kind: "template", name, pipeline, at };
  }
  if (tokens.accept("block")) {
    const name = parseName(tokens);
    const pipeline = parseClosedPipeline(scope);
    parseDefinition(name, at, scope);
    return { kind: "template", name, pipeline, at };
  }
  return { kind: "action", pipeline: parseClosedPipeline(scope), at };
}

/** Variables live until the `end` of the block that declares them. */
function innerScope(scope: BlockScope): BlockScope {
  return { ...nestedScope(scope), variables: new Set(scope.variables) };
}

function parseClosedPipeline(scope: BlockScope, place?: { inRange: boolean }): Pipeline {
  const pipeline = parsePipeline(scope, place);
  scope.tokens.expectClose();
  return pipeline;
}

function parseCondition(kind: "if" | "with", at: SourcePosition, scope: BlockScope): Statement {
  const { tokens } = scope;
  const branches: Branch[] = [];
  do {
    branches.push({ pipeline: parseClosedPipeline(scope), body: parseBody(scope) });
  } while (tokens.sees(kind, 2) && acceptAction(tokens, "else") && tokens.accept(kind));
  return { kind, branches, otherwise: parseOtherwise(at, scope), at };
}

function parseRange(at: SourcePosition, scope: BlockScope): Statement {
  const pipeline = parseClosedPipeline(scope, { inRange: true });
  const body = parseBody({ ...scope, inLoop: true });
  return { kind: "range", pipeline, body, otherwise: parseOtherwise(at, scope), at };
}

/** Reads the `else` part, if there is one, and the `end`. */
function parseOtherwise(start: SourcePosition, scope: BlockScope): Statement[] {
  const hasElse = acceptAction(scope.tokens, "else");
  if (hasElse) scope.tokens.expectClose();
  const body = hasElse ? parseBody(scope) : [];
  parseEnd(start, scope.tokens);
  return body;
}

function parseEnd(start: SourcePosition, tokens: TokenReader): void {
  if (tokens.sees("else", 1)) throw new TemplateError('expected "end", but found "else".', tokens.peek(1).at);
  if (!acceptAction(tokens, "end")) throw new TemplateError('this block has no "end".', start);
  tokens.expectClose();
}

/** Steps over a left delimiter and the keyword after it. */
function acceptAction(tokens: TokenReader, keyword: string): boolean {
  if (!tokens.sees(keyword, 1)) return false;
  tokens.next();
  return tokens.accept(keyword);
}

function parseName(tokens: TokenReader): string {
  return readString(tokens.expect("string", "a template's name in quotes"));
}

function parseDefine(scope: BlockScope): void {
  const { at } = scope.tokens.next();
  if (scope.depth > 0) throw new TemplateError('"define" cannot be inside another block.', at);
  const name = parseName(scope.tokens);
  scope.tokens.expectClose();
  parseDefinition(name, at, scope);
}

/** A named template sees none of the variables around it. A blank one never replaces another. */
function parseDefinition(name: string, at: SourcePosition, scope: BlockScope): void {
  const body = parseBody({ ...nestedScope(scope), variables: new Set(["$"]), inLoop: false });
  parseEnd(at, scope.tokens);
  if (isBlank(scope.definitions.get(name) ?? [])) scope.definitions.set(name, body);
  else if (!isBlank(body)) throw new TemplateError(`the template "${name}" is defined twice.`, at);
}

function isBlank(body: readonly Statement[]): boolean {
  return body.every((statement) => statement.kind === "text" && !/\P{White_Space}/u.test(statement.text));
}
