import { call } from "../python/functions.ts";
import { isTruthy, unpack } from "../python/iterate.ts";
import { escapedText, str } from "../python/repr.ts";
import { aType, Fault, Instance, Markup, type Value } from "../python/values.ts";
import type { Statement, Target } from "../syntax/ast.ts";
import { extend, importNames, include, printBlock } from "./compose.ts";
import { evaluate, evaluateArguments, evaluateAs, filter, readVariable } from "./evaluate.ts";
import { capture, type Frame, innerFrame, locate, write } from "./frame.ts";
import { runLoop } from "./loop.ts";
import { defineMacro } from "./macro.ts";

/** Why statements stopped before their end, if they did. */
export type Jump = "break" | "continue" | undefined;

export function execute(body: readonly Statement[], frame: Frame): Jump {
  for (const statement of body) {
    try {
      const jump = executeOne(statement, frame);
      if (jump) return jump;
    } catch (error) {
      throw locate(error, frame, statement.at);
    }
  }
  return undefined;
}

function executeOne(node: Statement, frame: Frame): Jump {
  switch (node.kind) {
    case "text":
      if (prints(frame)) write(frame, node.text);
      break;
    case "print":
      if (prints(frame)) write(frame, evaluateAs(node.value, frame, frame.autoescape ? escapedText : str));
      break;
    case "do":
      evaluate(node.value, frame);
      break;
    case "if": {
      const branch = node.branches.find(({ test }) => evaluateAs(test, frame, isTruthy));
      return execute(branch?.body ?? node.otherwise, frame);
    }
    case "for":
      return runLoop(node.loop, frame);
    case "break":
    case "continue":
      return node.kind;
    case "set":
      assign(node.target, evaluate(node.value, frame), frame);
      break;
    case "capture":
      return executeCapture(node, frame);
    case "with": {
      const inner = innerFrame(frame);
      for (const [target, value] of node.bindings) assign(target, evaluate(value, frame), inner);
      return execute(node.body, inner);
    }
    case "autoescape":
      return execute(node.body, {
        ...innerFrame(frame),
        autoescape: evaluateAs(node.value, frame, isTruthy),
      });
    case "macro":
      frame.scope.variables.set(node.macro.name, defineMacro(node.macro, frame));
      break;
    case "call": {
      const callee = evaluate(node.callee, frame);
      const { positional, keywords } = evaluateArguments(node.args, frame);
      const withCaller = new Map([...keywords, ["caller", defineMacro(node.caller, frame)]]);
      write(frame, str(call(callee, { positional, keywords: withCaller })));
      break;
    }
    case "block":
      if (prints(frame)) printBlock(node.block, frame);
      break;
    case "extends":
      extend(node.value, frame);
      break;
    case "include":
      include(node, frame);
      break;
    case "import":
      importNames(node, frame);
      break;
  }
  return undefined;
}

/** A template that extends another prints only through its blocks. */
function prints({ inheritance, output }: Frame): boolean {
  return inheritance.parent === undefined || output !== inheritance.output;
}

/** A `set` block, which has a target, or a `filter` block, which prints. */
function executeCapture(
  { target, filters, body }: Extract<Statement, { kind: "capture" }>,
  frame: Frame,
): Jump {
  const inner = innerFrame(frame);
  let jump: Jump;
  const text = capture(inner, (capturing) => {
    jump = execute(body, capturing);
  });
  if (jump) return jump;
  const value = filters.reduce<Value>((subject, use) => filter(subject, use, inner), text);
  if (target) assign(target, frame.autoescape ? new Markup(str(value)) : value, frame);
  else write(frame, str(value));
  return undefined;
}

export function assign(target: Target, value: Value, frame: Frame): void {
  if (target.kind === "name") {
    frame.scope.variables.set(target.name, value);
  } else if (target.kind === "tuple") {
    const values = unpack(value, target.items.length);
    for (const [index, item] of target.items.entries()) assign(item, values[index] ?? null, frame);
  } else {
    const owner = readVariable(target.owner, frame);
    if (!(owner instanceof Instance && owner.can.assign)) {
      throw new Fault(`only a namespace() has attributes to set, and "${target.owner}" is ${aType(owner)}.`);
    }
    owner.can.assign(target.name, value);
  }
}
