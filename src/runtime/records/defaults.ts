import type { Field, Fields } from "../schema/model.ts";

/** Gives each absent field its default, in `object` and in every object inside it. An absent object stays absent. */
export function applyDefaults(object: Fields, fields: readonly Field[]): void {
  for (const field of fields) {
    const key = field.desc.localName;
    if (object[key] !== undefined) applyDefaultsWithin(object[key], field);
    else if (field.rules.default !== undefined) object[key] = field.type.parse(field.rules.default);
  }
}

/** The same for the value of one field, which may be an object or a list of them. */
export function applyDefaultsWithin(value: unknown, field: Field): void {
  if (field.type.kind !== "object") return;
  for (const object of field.isList ? (value as Fields[]) : [value as Fields])
    applyDefaults(object, field.fields);
}
