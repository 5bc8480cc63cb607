/** Answers given ahead of the questions. `a.b=1` and `{"a": {"b": 1}}` say the same. */
import { InputError } from "../../input/input-error.ts";
import type { Value } from "../template.ts";
import { isMap } from "./values.ts";

/** Names and answers. Where two overlap, the later wins. */
export type Given = Iterable<readonly [string, Value]>;

/** One given value, which is no object or an empty one. */
export interface Leaf {
  readonly name: string;
  readonly keys: readonly string[];
  readonly value: Value;
}

export function parseAssignment(assignment: string): [string, string] {
  const at = assignment.indexOf("=");
  if (at < 1) throw new InputError(`--set ${assignment}: expected name=value, such as --set port=8080.`);
  return [assignment.slice(0, at), assignment.slice(at + 1)];
}

export function leavesOf(given: Given): Leaf[] {
  const below = (keys: readonly string[], value: Value): Leaf[] =>
    isMap(value) && value.size > 0
      ? [...value].flatMap(([key, member]) => below([...keys, key], member))
      : [{ name: keys.join("."), keys, value }];
  return [...given].flatMap(([name, value]) => below(name.split("."), value));
}

/** The leaves that answer the question `name`, or a part of it. */
export function leavesFor(name: string, leaves: readonly Leaf[]): Leaf[] {
  return leaves.filter((leaf) => leaf.name === name || leaf.name.startsWith(`${name}.`));
}

/** Puts the leaves of the question `name` together again. */
export function assemble(name: string, leaves: readonly Leaf[]): Value {
  let whole: Value = null;
  for (const { keys, value } of leaves) {
    const depth = keys.findIndex((_, index) => keys.slice(0, index + 1).join(".").length >= name.length);
    whole = placed(whole, keys.slice(depth + 1), value);
  }
  return whole;
}

function placed(into: Value | undefined, [key, ...deeper]: readonly string[], value: Value): Value {
  if (key === undefined) return value;
  const map = new Map(isMap(into) ? into : []);
  return map.set(key, placed(map.get(key), deeper, value));
}
