import { closest } from "../../../../input/suggest.ts";
import { checkSize } from "../../limits.ts";
import { applyFilter, applyTest } from "../library/library.ts";
import { getAttribute, getItem, getSlice } from "../python/access.ts";
import { calculate } from "../python/arithmetic.ts";
import { comparisons } from "../python/compare.ts";
import { asDict, asNumber, asText, call } from "../python/functions.ts";
import { isTruthy, iterate } from "../python/iterate.ts";
import { countSteps } from "../python/meter.ts";
import { escapeHtml, str } from "../python/repr.ts";
import { type Arguments, Dict, Fault, Markup, Tuple, Undefined, type Value } from "../python/values.ts";
import type { Argument, Expression, NamedUse } from "../syntax/ast.ts";
import { type Frame, locate, lookUp, visibleVariables } from "./frame.ts";

export function evaluate(node: Expression, frame: Frame): Value {
  try {
    return evaluateNode(node, frame);
  } catch (error) {
    throw locate(error, frame, node.at);
  }
}

/** Evaluates `node` and uses the value, so that a fault in either points at the expression. */
export function evaluateAs<T>(node: Expression, frame: Frame, use: (value: Value) => T): T {
  try {
    return use(evaluateNode(node, frame));
  } catch (error) {
    throw locate(error, frame, node.at);
  }
}

function evaluateNode(node: Expression, frame: Frame): Value {
  switch (node.kind) {
    case "constant":
      return node.value;
    case "name":
      return readVariable(node.name, frame);
    case "list":
      return evaluateAll(node.items, frame);
    case "tuple":
      return new Tuple(evaluateAll(node.items, frame));
    case "dict":
      return new Dict(node.entries.map(([key, value]) => [evaluate(key, frame), evaluate(value, frame)]));
    case "attribute":
      return evaluateAs(node.owner, frame, (owner) => getAttribute(owner, node.name));
    case "item":
      return getItem(evaluate(node.owner, frame), evaluate(node.key, frame));
    case "slice":
      return getSlice(evaluate(node.owner, frame), evaluateAll(node.bounds, frame));
    case "call":
      countSteps();
      return call(evaluate(node.callee, frame), evaluateArguments(node.args, frame));
    case "filter":
      return filter(evaluate(node.subject, frame), node.use, frame);
    case "test": {
      const args = evaluateArguments(node.use.args, frame, [evaluate(node.subject, frame)]);
      return applyTest(node.use.name, args, { library: frame.runtime.library, autoescape: frame.autoescape });
    }
    case "not":
      return !evaluateAs(node.operand, frame, isTruthy);
    case "negative":
      return -evaluateAs(node.operand, frame, asNumber);
    case "positive":
      return evaluateAs(node.operand, frame, asNumber);
    case "and":
    case "or": {
      const left = evaluate(node.left, frame);
      return isTruthy(left) === (node.kind === "or") ? left : evaluate(node.right, frame);
    }
    case "arithmetic":
      return calculate(node.operator, evaluate(node.left, frame), evaluate(node.right, frame));
    case "concat":
      return concatenate(evaluateAll(node.items, frame), frame);
    case "compare": {
      let left = evaluate(node.first, frame);
      return node.rest.every(([operator, operand]) => {
        const right = evaluate(operand, frame);
        const holds = comparisons[operator](left, right);
        left = right;
        return holds;
      });
    }
    case "conditional": {
      const chosen = evaluateAs(node.test, frame, isTruthy) ? node.ifTrue : node.ifFalse;
      return chosen ? evaluate(chosen, frame) : noElse;
    }
  }
}

const noElse = new Undefined(() => 'the "if" in this expression is false, and it has no "else".', {
  strict: false,
});

function evaluateAll(nodes: readonly Expression[], frame: Frame): Value[] {
  return nodes.map((node) => evaluate(node, frame));
}

export function readVariable(name: string, { scope }: Frame): Value {
  const value = lookUp(scope, name);
  if (value !== undefined) return value;
  return new Undefined(() => {
    const likely = closest(name, visibleVariables(scope).keys());
    return `"${name}" is undefined.${likely === undefined ? "" : ` Did you mean "${likely}"?`}`;
  });
}

function concatenate(values: readonly Value[], { autoescape }: Frame): Value {
  const safe = autoescape && values.some((value) => value instanceof Markup);
  let text = "";
  for (const value of values) {
    text += str(safe ? escapeHtml(value) : value);
    checkSize(text.length);
  }
  return safe ? new Markup(text) : text;
}

export function filter(subject: Value, { name, args }: NamedUse, frame: Frame): Value {
  const site = { library: frame.runtime.library, autoescape: frame.autoescape };
  return applyFilter(name, evaluateArguments(args, frame, [subject]), site);
}

export function evaluateArguments(
  args: readonly Argument[],
  frame: Frame,
  positional: Value[] = [],
): Arguments {
  const keywords = new Map<string, Value>();
  const addKeyword = (name: string, value: Value): void => {
    if (keywords.has(name)) throw new Fault(`the argument "${name}" is given twice.`);
    keywords.set(name, value);
  };
  for (const { label, value: node } of args) {
    const value = evaluate(node, frame);
    if (label === undefined) positional.push(value);
    else if (label === "*") for (const item of iterate(value)) positional.push(item);
    else if (label === "**") for (const [key, item] of asDict(value).entries()) addKeyword(asText(key), item);
    else addKeyword(label, value);
  }
  return { positional, keywords };
}
