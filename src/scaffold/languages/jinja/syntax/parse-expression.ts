// Expressions, from the loosest operator to the tightest.
import type { Operator } from "../python/arithmetic.ts";
import type { Comparison } from "../python/compare.ts";
import { nested } from "../python/meter.ts";
import type { Expression } from "./ast.ts";
import { parseOperand, parsePipeline } from "./parse-operand.ts";
import type { Tokens } from "./tokens.ts";

type Parse = (tokens: Tokens) => Expression;

/** One expression, or several with commas between, which make a tuple. */
export function parseTuple(tokens: Tokens, parseItem: Parse = parseExpression): Expression {
  const first = parseItem(tokens);
  if (!tokens.is(",")) return first;
  const items = [first];
  while (tokens.skip(",") && !tokens.atEnd() && !tokens.is(")")) items.push(parseItem(tokens));
  return { kind: "tuple", items, at: first.at };
}

export function parseExpression(tokens: Tokens): Expression {
  let value = parseOr(tokens);
  while (tokens.skip("if")) {
    const test = parseOr(tokens);
    const ifFalse = tokens.skip("else") ? nested(() => parseExpression(tokens)) : undefined;
    value = { kind: "conditional", test, ifTrue: value, ifFalse, at: value.at };
  }
  return value;
}

/** An expression that leaves a following `if` alone. */
export function parseOr(tokens: Tokens): Expression {
  return nested(() => parseLogic(tokens, "or", parseAnd));
}

function parseAnd(tokens: Tokens): Expression {
  return parseLogic(tokens, "and", parseNot);
}

function parseLogic(tokens: Tokens, kind: "and" | "or", parseSide: Parse): Expression {
  let left = parseSide(tokens);
  while (tokens.skip(kind)) left = { kind, left, right: parseSide(tokens), at: left.at };
  return left;
}

function parseNot(tokens: Tokens): Expression {
  const { at } = tokens.current;
  return tokens.skip("not")
    ? { kind: "not", operand: nested(() => parseNot(tokens)), at }
    : parseComparison(tokens);
}

const comparisons: readonly Comparison[] = ["==", "!=", "<", "<=", ">", ">=", "in"];

function parseComparison(tokens: Tokens): Expression {
  const first = parseSum(tokens);
  const rest: [Comparison, Expression][] = [];
  for (;;) {
    const operator = tokens.skip("not", "in") ? "not in" : comparisons.find((mark) => tokens.skip(mark));
    if (operator === undefined) break;
    rest.push([operator, parseSum(tokens)]);
  }
  return rest.length === 0 ? first : { kind: "compare", first, rest, at: first.at };
}

function parseSum(tokens: Tokens): Expression {
  return parseArithmetic(tokens, ["+", "-"], parseConcat);
}

function parseConcat(tokens: Tokens): Expression {
  const first = parseProduct(tokens);
  if (!tokens.is("~")) return first;
  const items = [first];
  while (tokens.skip("~")) items.push(parseProduct(tokens));
  return { kind: "concat", items, at: first.at };
}

function parseProduct(tokens: Tokens): Expression {
  return parseArithmetic(tokens, ["*", "/", "//", "%"], parsePower);
}

/** Unlike Python's, Jinja's `**` groups to the left and binds less tightly than a sign. */
function parsePower(tokens: Tokens): Expression {
  return parseArithmetic(tokens, ["**"], () => parsePipeline(tokens, parseSigned(tokens)));
}

function parseArithmetic(tokens: Tokens, operators: readonly Operator[], parseSide: Parse): Expression {
  let left = parseSide(tokens);
  for (;;) {
    const { at } = tokens.current;
    const operator = operators.find((mark) => tokens.skip(mark));
    if (operator === undefined) return left;
    left = { kind: "arithmetic", operator, left, right: parseSide(tokens), at };
  }
}

function parseSigned(tokens: Tokens): Expression {
  if (!tokens.is("-") && !tokens.is("+")) return parseOperand(tokens);
  const { text, at } = tokens.next();
  return { kind: text === "-" ? "negative" : "positive", operand: nested(() => parseSigned(tokens)), at };
}
