import { clone, create, type DescMessage } from "@bufbuild/protobuf";
import type { Json } from "../../input/parse-json.ts";
import {
  chainOf,
  type Field,
  type Fields,
  findField,
  type Model,
  setValueIn,
  valueIn,
} from "../schema/model.ts";
import { fieldError } from "../schema/service-error.ts";
import { applyDefaults, applyDefaultsWithin } from "./defaults.ts";
import { resolvePath } from "./resolve-path.ts";

/** One field to change. A value of `undefined` clears it. */
export interface Edit {
  readonly field: Field;
  readonly value: unknown;
}

/** The fields that an `update_mask` names. `*` names all of them. */
export function resolveMask(paths: readonly string[], model: Model): readonly Field[] {
  const fail = (reason: string): never => {
    throw fieldError("update_mask", reason);
  };
  if (paths.includes("*")) return model.fields;
  return [...new Set(paths)].map((path) => {
    const field = resolvePath(model, path, fail);
    const list = chainOf(field).find((it) => it.isList && it !== field);
    return list === undefined
      ? field
      : fail(`${list.path} is a list, which is replaced whole. Name it alone.`);
  });
}

export function editsInMask(patch: Fields, mask: readonly Field[]): Edit[] {
  return mask.map((field) => ({ field, value: valueIn(patch, field) }));
}

/** An edit for each field that is set. An object with nothing set in it is itself the value. */
export function editsInMessage(patch: Fields, fields: readonly Field[]): Edit[] {
  return fields.flatMap((field) => {
    const value = valueIn(patch, field);
    if (field.isList) return (value as unknown[]).length === 0 ? [] : [{ field, value }];
    if (value === undefined) return [];
    const inner = editsInMessage(patch, field.fields);
    return inner.length > 0 ? inner : [{ field, value }];
  });
}

/** An edit for each key of the JSON that `patch` was read from, which alone shows `null` and `[]`. */
export function editsInJson(
  patch: Fields,
  fields: readonly Field[],
  json: ReadonlyMap<string, Json>,
): Edit[] {
  return [...json].flatMap(([key, sent]) => {
    const field = findField(fields, key);
    if (field === undefined) return [];
    if (field.type.kind === "object" && sent instanceof Map && sent.size > 0) {
      return editsInJson(patch, field.fields, sent);
    }
    return [{ field, value: sent === null ? undefined : valueIn(patch, field) }];
  });
}

/** A copy of `record` with the edits made. Objects that the edits bring in get their defaults. */
export function applyEdits(record: Fields, edits: readonly Edit[], model: Model): Fields {
  const result = clone(model.desc, record) as Fields;
  for (const { field, value } of edits) {
    if (field === model.id) continue;
    if (value !== undefined) {
      for (const holder of chainOf(field).slice(0, -1)) ensureObject(result, holder);
      applyDefaultsWithin(value, field);
    }
    setValueIn(result, field, value);
  }
  return result;
}

function ensureObject(record: Fields, field: Field): void {
  if (valueIn(record, field) !== undefined) return;
  const object = create(field.desc.message as DescMessage) as Fields;
  applyDefaults(object, field.fields);
  setValueIn(record, field, object);
}
