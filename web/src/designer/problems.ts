import type { InjectionKey, Ref } from "vue";
import type { Violation } from "../api/client.ts";
import { type FieldSetDraft, keptFields } from "./draft.ts";

/** Messages by the key that they are about, such as `min`. The empty key is the field, or the spec, as a whole. */
export type Notes = Partial<Record<string, string>>;

/** By each field's `key`, so that a problem follows its field when the rows move. */
export type Problems = ReadonlyMap<number, Notes>;

export const specKey = 0;

export const problemsKey: InjectionKey<Ref<Problems>> = Symbol("problems");

/** The key of the field at each path, such as `fields[2].fields[0]`, as the draft is now. */
export function keysByPath(set: FieldSetDraft, above = ""): [string, number][] {
  return keptFields(set).flatMap((field, index): [string, number][] => {
    const path = `${above}fields[${index}]`;
    return [[path, field.key], ...keysByPath(field, `${path}.`)];
  });
}

export function placeProblems(violations: readonly Violation[], keys: ReadonlyMap<string, number>): Problems {
  const problems = new Map<number, Notes>();
  for (const { field, description } of violations) {
    const [, path = "", option = ""] = /^((?:\.?fields\[\d+\])*)\.?(\w*)/.exec(field) ?? [];
    const key = keys.get(path) ?? specKey;
    problems.set(key, { [option]: description, ...problems.get(key) });
  }
  return problems;
}
