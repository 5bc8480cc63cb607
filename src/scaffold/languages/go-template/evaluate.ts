import { suggest } from "../../../input/suggest.ts";
import { checkSize, checkSteps } from "../limits.ts";
import type { SourcePosition } from "../template-error.ts";
import type { Command, Operand, Pipeline } from "./syntax.ts";
import { isTrue, typeName, type Value, ValueError } from "./values.ts";

/** What one rendering keeps track of, across all the templates that it calls. */
export interface Progress {
  /** Where an error would be reported. */
  at: SourcePosition;
  steps: number;
}

export interface Scope {
  readonly progress: Progress;
  readonly strict: boolean;
  readonly dot: Value;
  /** A stack: the last declaration of a name hides the earlier ones. */
  readonly variables: { readonly name: string; value: Value }[];
}

/** Work on a long string counts as more steps, or a loop that grows one would take hours to be stopped. */
const charactersPerStep = 4096;

export function countSteps(progress: Progress, steps: number): void {
  progress.steps += steps;
  checkSteps(progress.steps);
}

export function evaluatePipeline({ targets, assigns, commands }: Pipeline, scope: Scope): Value {
  let piped: Value[] = [];
  // A nil that leaves a command is no value, as a missing key is.
  for (const command of commands) piped = [evaluateCommand(command, piped, scope) ?? undefined];
  const [value] = piped;
  for (const name of targets) {
    if (assigns) findVariable(name, scope).value = value;
    else scope.variables.push({ name, value });
  }
  return value;
}

export function findVariable(name: string, { variables }: Scope): { value: Value } {
  const variable = variables.findLast((candidate) => candidate.name === name);
  if (variable === undefined)
    throw new ValueError(`undefined variable ${name}. Declare it with ${name} := …`);
  return variable;
}

/** `piped` holds the value of the command before, if there is one. It is the last argument. */
function evaluateCommand(command: Command, piped: Value[], scope: Scope): Value {
  const { head, args } = command;
  scope.progress.at = head.at;
  if (head.kind === "literal" && head.value === null) throw new ValueError("nil can only be an argument.");
  if (head.kind === "function" && head.fields.length === 0) return callFunction(head, args, piped, scope);
  if (args.length === 0 && piped.length === 0) return evaluateOperand(head, scope);

  // Go looks at arguments only once it has found whose field they are given to.
  const owner = { ...head, fields: head.fields.slice(0, -1) };
  if (head.fields.length > 0 && evaluateOperand(owner, scope) === undefined) return undefined;
  throw new ValueError("this is not a function, so it takes no arguments.");
}

function evaluateOperand(operand: Operand, scope: Scope): Value {
  let value = evaluateTerm(operand, scope);
  scope.progress.at = operand.at;
  for (const key of operand.fields) value = fieldOf(value, key, scope.strict);
  return value;
}

function fieldOf(owner: Value, key: string, strict: boolean): Value {
  if (owner === undefined && !strict) return undefined;
  if (!(owner instanceof Map))
    throw new ValueError(`can't evaluate field ${key} in type ${typeName(owner)}.`);
  if (strict && !owner.has(key))
    throw new ValueError(`there is no "${key}". ${suggest(key, [...owner.keys()])}`);
  return owner.get(key);
}

function evaluateTerm(operand: Operand, scope: Scope): Value {
  switch (operand.kind) {
    case "dot":
      return scope.dot;
    case "literal":
      return operand.value;
    case "variable":
      return findVariable(operand.name, scope).value;
    case "function":
      return callFunction(operand, [], [], scope);
    case "group":
      return evaluatePipeline(operand.pipeline, scope);
  }
}

function callFunction(
  { name, definition, at }: Operand & { kind: "function" },
  operands: readonly Operand[],
  piped: Value[],
  scope: Scope,
): Value {
  const { takes, orMore = false, stopsAt } = definition;
  const count = operands.length + piped.length;
  scope.progress.at = at;
  if (count < takes || (count > takes && !orMore)) {
    const wanted = `${orMore ? "at least " : ""}${takes} argument${takes === 1 ? "" : "s"}`;
    throw new ValueError(`${name} takes ${wanted}, but got ${count}.`);
  }

  const args: Value[] = [];
  for (const operand of operands) {
    const value = evaluateOperand(operand, scope);
    if (stopsAt !== undefined && isTrue(value) === stopsAt) return value;
    args.push(value);
  }
  args.push(...piped);

  scope.progress.at = at;
  const result = definition.run(args);
  checkSize(lengthOf(result));
  const handled = args.reduce((sum: number, arg) => sum + lengthOf(arg), lengthOf(result));
  countSteps(scope.progress, Math.floor(handled / charactersPerStep));
  return result;
}

function lengthOf(value: Value): number {
  return typeof value === "string" ? value.length : 0;
}
