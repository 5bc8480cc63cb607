// Jinja's own tags, but for those that bring in other templates.
import { nested } from "../python/meter.ts";
import type { Expression, Macro, NamedUse, Statement, Target } from "./ast.ts";
import { compositionTags } from "./composition-tags.ts";
import { type Parser, parseBody, parseEnclosed, type TagParser } from "./parse.ts";
import { parseExpression, parseOr, parseTuple } from "./parse-expression.ts";
import { constants, parseNamedUse, parseSeries } from "./parse-operand.ts";
import type { Token, Tokens } from "./tokens.ts";

function parseIf(parser: Parser, tag: Token): Statement {
  const { tokens } = parser;
  const branches = [];
  do {
    const test = parseTuple(tokens, parseOr);
    branches.push({ test, body: parseBody(parser, tag, ["elif", "else", "endif"]) });
  } while (tokens.skip("elif"));
  return { kind: "if", branches, otherwise: parseElse(parser, tag), at: tag.at };
}

function parseElse(parser: Parser, tag: Token): Statement[] {
  return parser.tokens.next().text === "else" ? parseEnclosed(parser, tag) : [];
}

function parseFor(parser: Parser, tag: Token): Statement {
  const { tokens } = parser;
  const target = parseTarget(tokens);
  tokens.expect("in");
  const items = parseTuple(tokens, parseOr);
  const test = tokens.skip("if") ? parseExpression(tokens) : undefined;
  const recursive = tokens.skip("recursive");
  const body = parseBody({ ...parser, inLoop: true }, tag, ["else", "endfor"]);
  const otherwise = parseElse(parser, tag);
  return { kind: "for", loop: { target, items, test, recursive, body, otherwise }, at: tag.at };
}

/** What is assigned to: `a`, `a, (b, c)` or `namespace.a`. */
function parseTarget(tokens: Tokens): Target {
  const first = parseOneTarget(tokens);
  if (!tokens.is(",")) return first;
  const items = [first];
  while (tokens.skip(",") && !tokens.is(")")) items.push(parseOneTarget(tokens));
  return { kind: "tuple", items };
}

function parseOneTarget(tokens: Tokens): Target {
  if (tokens.skip("(")) {
    const target = nested(() => parseTarget(tokens));
    tokens.expect(")");
    return target;
  }
  if (constants.has(tokens.current.text)) tokens.fail(`"${tokens.current.text}" cannot be assigned to.`);
  const name = tokens.expectName();
  return tokens.skip(".")
    ? { kind: "attribute", owner: name, name: tokens.expectName() }
    : { kind: "name", name };
}

function parseSet(parser: Parser, tag: Token): Statement {
  const { tokens } = parser;
  const target = parseTarget(tokens);
  if (tokens.skip("=")) return { kind: "set", target, value: parseTuple(tokens), at: tag.at };
  return {
    kind: "capture",
    target,
    filters: parseFilters(tokens),
    body: parseEnclosed(parser, tag),
    at: tag.at,
  };
}

function parseFilter(parser: Parser, tag: Token): Statement {
  const filters = [parseNamedUse(parser.tokens), ...parseFilters(parser.tokens)];
  return { kind: "capture", target: undefined, filters, body: parseEnclosed(parser, tag), at: tag.at };
}

function parseFilters(tokens: Tokens): NamedUse[] {
  const filters = [];
  while (tokens.skip("|")) filters.push(parseNamedUse(tokens));
  return filters;
}

/** Items with commas between, up to the end of the tag. */
function parseToEnd<T>(tokens: Tokens, parseItem: (tokens: Tokens) => T): T[] {
  const items: T[] = [];
  while (!tokens.atEnd()) {
    if (items.length > 0) tokens.expect(",");
    items.push(parseItem(tokens));
  }
  return items;
}

function parseWith(parser: Parser, tag: Token): Statement {
  const bindings = parseToEnd(parser.tokens, (tokens): [Target, Expression] => {
    const target = parseTarget(tokens);
    tokens.expect("=");
    return [target, parseExpression(tokens)];
  });
  return { kind: "with", bindings, body: parseEnclosed(parser, tag), at: tag.at };
}

function parseParameters(tokens: Tokens): Macro["parameters"] {
  tokens.expect("(");
  let optional = false;
  return parseSeries(tokens, ")", () => {
    const name = tokens.expectName();
    if (optional && !tokens.is("="))
      tokens.fail(`"${name}" needs a default, as the parameter before it has one.`);
    optional = tokens.skip("=");
    return { name, fallback: optional ? parseExpression(tokens) : undefined };
  });
}

function parseMacroBody(parser: Parser, tag: Token): Pick<Macro, "body" | "mentions"> {
  const { mentions } = parser.tokens;
  const earlier = mentions.length;
  const body = parseEnclosed({ ...parser, inLoop: false }, tag);
  return { body, mentions: new Set(mentions.slice(earlier)) };
}

function parseMacro(parser: Parser, tag: Token): Statement {
  const name = parser.tokens.expectName();
  const parameters = parseParameters(parser.tokens);
  return { kind: "macro", macro: { name, parameters, ...parseMacroBody(parser, tag) }, at: tag.at };
}

function parseCall(parser: Parser, tag: Token): Statement {
  const { tokens } = parser;
  const parameters = tokens.is("(") ? parseParameters(tokens) : [];
  const value = parseExpression(tokens);
  if (value.kind !== "call") return tokens.fail("expected a call of a macro.", value.at);
  return { ...value, caller: { name: "caller", parameters, ...parseMacroBody(parser, tag) } };
}

export const builtInTags: Record<string, TagParser> = {
  ...compositionTags,
  if: parseIf,
  for: parseFor,
  set: parseSet,
  with: parseWith,
  filter: parseFilter,
  macro: parseMacro,
  call: parseCall,
  print: ({ tokens }, { at }) =>
    parseToEnd(tokens, parseExpression).map((value) => ({ kind: "print", value, at })),
  autoescape: (parser, tag) => {
    const value = parseExpression(parser.tokens);
    return { kind: "autoescape", value, body: parseEnclosed(parser, tag), at: tag.at };
  },
};
