// Literals and names, and what can follow one: a dot, brackets, arguments, filters and tests.
import { checkInt } from "../python/meter.ts";
import type { Value } from "../python/values.ts";
import type { Argument, Expression, NamedUse } from "./ast.ts";
import { parseExpression, parseTuple } from "./parse-expression.ts";
import { parseString } from "./string-literal.ts";
import type { Tokens } from "./tokens.ts";

export const constants = new Map<string, Value>([
  ["true", true],
  ["True", true],
  ["false", false],
  ["False", false],
  ["none", null],
  ["None", null],
]);

export function parseOperand(tokens: Tokens): Expression {
  let value = parsePrimary(tokens);
  for (;;) {
    if (tokens.skip(".")) value = parseDotted(tokens, value);
    else if (tokens.skip("[")) value = parseSubscript(tokens, value);
    else if (tokens.is("("))
      value = { kind: "call", callee: value, args: parseArguments(tokens), at: value.at };
    else return value;
  }
}

function parsePrimary(tokens: Tokens): Expression {
  const { kind, text, at } = tokens.current;
  if (kind === "string") {
    let value = "";
    while (tokens.current.kind === "string") value += parseString(tokens);
    return { kind: "constant", value, at };
  }
  if (kind === "integer" || kind === "float") {
    const digits = tokens.next().text.replaceAll("_", "");
    return { kind: "constant", value: kind === "float" ? Number(digits) : checkInt(BigInt(digits)), at };
  }
  if (kind === "name") {
    const value = constants.get(tokens.next().text);
    if (value !== undefined) return { kind: "constant", value, at };
    tokens.mentions.push(text);
    return { kind: "name", name: text, at };
  }
  if (tokens.skip("[")) return { kind: "list", items: parseSeries(tokens, "]", parseExpression), at };
  if (tokens.skip("{")) return { kind: "dict", entries: parseSeries(tokens, "}", parseEntry), at };
  if (tokens.skip("(", ")")) return { kind: "tuple", items: [], at };
  if (!tokens.skip("(")) tokens.unexpected("an expression");
  const inner = parseTuple(tokens);
  tokens.expect(")");
  return inner;
}

/** Items with commas between, and perhaps after, up to and including `close`. */
export function parseSeries<T>(tokens: Tokens, close: string, parseItem: (tokens: Tokens) => T): T[] {
  const items: T[] = [];
  while (!tokens.skip(close)) {
    items.push(parseItem(tokens));
    if (!tokens.is(close) && !tokens.skip(",")) tokens.unexpected(`"," or "${close}"`);
  }
  return items;
}

function parseEntry(tokens: Tokens): [Expression, Expression] {
  const key = parseExpression(tokens);
  tokens.expect(":");
  return [key, parseExpression(tokens)];
}

function parseDotted(tokens: Tokens, owner: Expression): Expression {
  const { kind, at } = tokens.current;
  if (kind === "integer") return { kind: "item", owner, key: parsePrimary(tokens), at };
  return { kind: "attribute", owner, name: tokens.expectName(), at };
}

function parseSubscript(tokens: Tokens, owner: Expression): Expression {
  const { at } = tokens.current;
  const parseBound = (): Expression =>
    tokens.is(":") || tokens.is("]") ? { kind: "constant", value: null, at } : parseExpression(tokens);
  const key = tokens.is(":") ? parseBound() : parseTuple(tokens);
  const bounds = [key];
  while (bounds.length < 3 && tokens.skip(":")) bounds.push(parseBound());
  tokens.expect("]");
  return bounds.length === 1 ? { kind: "item", owner, key, at } : { kind: "slice", owner, bounds, at };
}

function parseArguments(tokens: Tokens): Argument[] {
  tokens.expect("(");
  let labelled = false;
  return parseSeries(tokens, ")", () => {
    let label = ["*", "**"].find((mark) => tokens.skip(mark));
    if (label === undefined && tokens.is("=", 1)) {
      label = tokens.expectName();
      tokens.next();
    }
    if (labelled && label === undefined)
      tokens.fail("an argument without a name must come before the named ones.");
    labelled = label !== undefined;
    return { label, value: parseExpression(tokens) };
  });
}

/** The filters and tests after `subject`. */
export function parsePipeline(tokens: Tokens, subject: Expression): Expression {
  let value = subject;
  for (;;) {
    if (tokens.skip("|")) {
      const use = parseNamedUse(tokens);
      value = { kind: "filter", subject: value, use, at: use.at };
    } else if (tokens.skip("is")) value = parseTest(tokens, value);
    else if (tokens.is("("))
      value = { kind: "call", callee: value, args: parseArguments(tokens), at: value.at };
    else return value;
  }
}

export function parseNamedUse(tokens: Tokens): NamedUse {
  const { at } = tokens.current;
  let name = tokens.expectName();
  while (tokens.skip(".")) name += `.${tokens.expectName()}`;
  return { name, args: tokens.is("(") ? parseArguments(tokens) : [], at };
}

function parseTest(tokens: Tokens, subject: Expression): Expression {
  const negated = tokens.skip("not");
  const bracketed = tokens.is("(", 1);
  const use = parseNamedUse(tokens);
  // One argument needs no brackets, as in `n is divisibleby 3`.
  if (!bracketed && startsOperand(tokens)) use.args.push({ label: undefined, value: parseOperand(tokens) });
  const test: Expression = { kind: "test", subject, use, at: use.at };
  return negated ? { kind: "not", operand: test, at: use.at } : test;
}

function startsOperand(tokens: Tokens): boolean {
  const { kind, text } = tokens.current;
  if (kind === "name") return !["else", "or", "and"].includes(text);
  return kind === "operator" ? text === "[" || text === "{" : kind !== "end";
}
