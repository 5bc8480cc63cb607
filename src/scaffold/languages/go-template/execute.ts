import { suggest } from "../../../input/suggest.ts";
import { checkDepth, checkSize, LimitError } from "../limits.ts";
import { type SourcePosition, TemplateError } from "../template-error.ts";
import { rejoinBytes } from "./byte-text.ts";
import { countSteps, evaluatePipeline, findVariable, type Progress, type Scope } from "./evaluate.ts";
import { noValue, plainText } from "./format-value.ts";
import type { Action, ParsedTemplate, Statement } from "./syntax.ts";
import { Byte, integerOf, isTrue, sortedEntries, typeName, type Value, ValueError } from "./values.ts";

export interface ExecuteOptions {
  /** Named templates from other files. The file's own come first. */
  readonly partials?: ParsedTemplate["definitions"];
  /** Makes it an error to read a missing key or to print a nil, where Go prints `<no value>`. */
  readonly strict?: boolean;
}

interface Frame extends Scope {
  readonly definitions: ParsedTemplate["definitions"];
  readonly output: { text: string };
  readonly depth: number;
}

/** Why a body ended early. */
type Jump = "break" | "continue" | undefined;

export function executeTemplate(template: ParsedTemplate, data: Value, options: ExecuteOptions = {}): string {
  const { partials = [], strict = false } = options;
  const [first] = template.body;
  if (first === undefined) return "";
  const output = { text: "" };
  const definitions = new Map([...partials, ...template.definitions]);
  withScope(first.at, data, strict, (scope) =>
    runBody(template.body, { ...scope, output, definitions, depth: 0 }),
  );
  return rejoinBytes(output.text);
}

/** The value of an action's pipeline, rather than its text. */
export function evaluateAction(
  { pipeline, at }: Action,
  data: Value,
  { strict = false }: ExecuteOptions,
): Value {
  return withScope(at, data, strict, (scope) => evaluatePipeline(pipeline, scope));
}

/** Starts a rendering, and reports a fault in it at the place that it had reached. */
function withScope<Result>(
  at: SourcePosition,
  data: Value,
  strict: boolean,
  run: (scope: Scope) => Result,
): Result {
  const progress: Progress = { at, steps: 0 };
  try {
    return run({ progress, strict, ...startWith(data ?? undefined) });
  } catch (error) {
    throw new TemplateError(describe(error), progress.at);
  }
}

function describe(error: unknown): string {
  if (error instanceof ValueError || error instanceof LimitError) return error.message;
  // Calls and blocks each have a limit, but deep blocks in deep calls can fill the stack before either.
  if (error instanceof RangeError) return "this is nested too deeply. Does this recursion end?";
  throw error;
}

function startWith(dot: Value): Pick<Scope, "dot" | "variables"> {
  return { dot, variables: [{ name: "$", value: dot }] };
}

function runBody(body: readonly Statement[], frame: Frame): Jump {
  for (const statement of body) {
    frame.progress.at = statement.at;
    const jump = runStatement(statement, frame);
    if (jump !== undefined) return jump;
  }
  return undefined;
}

function runStatement(statement: Statement, frame: Frame): Jump {
  switch (statement.kind) {
    case "break":
    case "continue":
      return statement.kind;
    case "if":
    case "with":
      return inBlock(frame, () => runCondition(statement, frame));
    case "range":
      return inBlock(frame, () => runRange(statement, frame));
    case "template":
      return runTemplate(statement, frame);
    case "text":
      write(statement.text, frame);
      return undefined;
    case "action": {
      const value = evaluatePipeline(statement.pipeline, frame);
      if (statement.pipeline.targets.length === 0) write(printed(value, frame), frame);
      return undefined;
    }
  }
}

function write(text: string, { output }: Frame): void {
  checkSize(output.text.length + text.length);
  output.text += text;
}

function printed(value: Value, { strict }: Frame): string {
  if (value !== undefined) return plainText(value);
  if (strict) throw new ValueError('this has no value to print. Test it first with "if" or "with".');
  return noValue;
}

/** Forgets the variables that `run` declares. */
function inBlock({ variables }: Frame, run: () => Jump): Jump {
  const declared = variables.length;
  const jump = run();
  variables.length = declared;
  return jump;
}

function runCondition(
  { kind, branches, otherwise }: Statement & { kind: "if" | "with" },
  frame: Frame,
): Jump {
  for (const { pipeline, body } of branches) {
    const value = evaluatePipeline(pipeline, frame);
    if (isTrue(value)) return runBody(body, kind === "with" ? { ...frame, dot: value } : frame);
  }
  return runBody(otherwise, frame);
}

function runRange({ pipeline, body, otherwise, at }: Statement & { kind: "range" }, frame: Frame): Jump {
  const collection = evaluatePipeline(pipeline, frame);
  const [elementTarget, keyTarget] = pipeline.targets.map((name) => findVariable(name, frame)).reverse();
  if (keyTarget !== undefined && integerOf(collection) !== undefined) {
    throw new ValueError("a range over a number has one variable, not two.");
  }
  let isEmpty = true;
  for (const [key, element] of entriesOf(collection)) {
    isEmpty = false;
    frame.progress.at = at;
    countSteps(frame.progress, 1);
    if (keyTarget !== undefined) keyTarget.value = key;
    if (elementTarget !== undefined) elementTarget.value = element;
    if (inBlock(frame, () => runBody(body, { ...frame, dot: element })) === "break") break;
  }
  // In Go a "break" in the else part ends only that part, while a "continue" goes to the loop around it.
  return isEmpty && runBody(otherwise, frame) === "continue" ? "continue" : undefined;
}

function* entriesOf(collection: Value): Generator<[key: Value, element: Value]> {
  const count = integerOf(collection);
  if (count !== undefined) {
    for (let turn = 0n; turn < count; turn++) {
      yield [undefined, collection instanceof Byte ? new Byte(Number(turn)) : turn];
    }
  } else if (Array.isArray(collection)) {
    for (const [index, element] of collection.entries()) yield [BigInt(index), element];
  } else if (collection instanceof Map) {
    yield* sortedEntries(collection);
  } else if (collection !== undefined) {
    throw new ValueError(
      `range can't iterate over a ${typeName(collection)}. It takes a list, a map or an int.`,
    );
  }
}

function runTemplate({ name, pipeline }: Statement & { kind: "template" }, frame: Frame): Jump {
  const body = frame.definitions.get(name);
  if (body === undefined) {
    throw new ValueError(`template "${name}" not defined. ${suggest(name, [...frame.definitions.keys()])}`);
  }
  checkDepth(frame.depth + 1);
  countSteps(frame.progress, 1);
  const dot = pipeline === undefined ? undefined : evaluatePipeline(pipeline, frame);
  return runBody(body, { ...frame, ...startWith(dot), depth: frame.depth + 1 });
}
