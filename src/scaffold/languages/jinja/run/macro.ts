import { suggest } from "../../../../input/suggest.ts";
import { table } from "../python/functions.ts";
import { nested } from "../python/meter.ts";
import { type Arguments, Dict, Fault, Instance, Tuple, Undefined, type Value } from "../python/values.ts";
import type { Macro } from "../syntax/ast.ts";
import { evaluate } from "./evaluate.ts";
import { execute } from "./execute.ts";
import { capture, type Frame, innerFrame } from "./frame.ts";

/** A macro sees the variables around its definition, as they are when it is called. */
export function defineMacro(macro: Macro, frame: Frame): Instance {
  const attributes = table<Value>({
    name: macro.name,
    arguments: new Tuple(macro.parameters.map(({ name }) => name)),
    catch_kwargs: takes(macro, "kwargs"),
    catch_varargs: takes(macro, "varargs"),
    caller: macro.mentions.has("caller"),
  });
  return new Instance({
    type: "Macro",
    repr: () => `<Macro '${macro.name}'>`,
    attribute: (name) => attributes.get(name),
    call: (args): Value => {
      const inner = innerFrame(frame);
      return nested(() => {
        bindArguments(macro, args, inner);
        return capture(inner, (capturing) => execute(macro.body, capturing));
      });
    },
  });
}

function takes({ mentions, parameters }: Macro, special: "caller" | "varargs" | "kwargs"): boolean {
  return mentions.has(special) && !parameters.some(({ name }) => name === special);
}

function bindArguments(macro: Macro, { positional, keywords }: Arguments, frame: Frame): void {
  const { variables } = frame.scope;
  const unused = new Map(keywords);
  const bindKeyword = (name: string, otherwise: string): void => {
    const value = unused.get(name);
    variables.set(name, value === undefined ? new Undefined(() => otherwise) : value);
    unused.delete(name);
  };

  for (const [index, { name }] of macro.parameters.entries()) {
    const value = positional[index];
    if (value === undefined) bindKeyword(name, `the macro "${macro.name}" was not given "${name}".`);
    else variables.set(name, value);
  }
  if (takes(macro, "caller")) bindKeyword("caller", 'there is no caller: use this macro in a "call" block.');

  const [stray] = unused.keys();
  if (takes(macro, "kwargs")) variables.set("kwargs", new Dict(unused));
  else if (stray !== undefined) throw new Fault(describeStray(macro, stray));

  const extra = positional.slice(macro.parameters.length);
  if (takes(macro, "varargs")) variables.set("varargs", new Tuple(extra));
  else if (extra.length > 0) {
    throw new Fault(
      `the macro "${macro.name}" takes ${macro.parameters.length} arguments, not ${positional.length}.`,
    );
  }

  // Defaults come last, since one may use another parameter.
  for (const { name, fallback } of macro.parameters.slice(positional.length)) {
    if (fallback && !keywords.has(name)) variables.set(name, evaluate(fallback, frame));
  }
}

function describeStray(macro: Macro, keyword: string): string {
  const names = macro.parameters.map(({ name }) => name);
  if (names.includes(keyword)) return `the argument "${keyword}" is given twice.`;
  if (keyword === "caller") return `the macro "${macro.name}" does not use caller().`;
  return `the macro "${macro.name}" has no parameter "${keyword}". ${suggest(keyword, names)}`;
}
