import type { FieldDocument } from "../../spec/spec-document.ts";

/** A field with the keys of a spec file. */
export interface DraftField extends FieldDocument {
  name: string;
  type: string;
  fields?: DraftField[];
}

/** A spec as its file has it. */
export interface Draft {
  readonly name: string;
  readonly description?: string;
  readonly fields: DraftField[];
}

/** Numbers fields from `first`, and gives their keys one order. */
export function numbered(fields: readonly DraftField[], first: number): DraftField[] {
  return fields.map(({ name, type, description, fields: inner, ...rules }, at) => ({
    name,
    type,
    sequence: first + at,
    ...rules,
    description,
    fields: inner && numbered(inner, 1),
  }));
}
