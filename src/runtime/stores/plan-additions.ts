import { InputError } from "../../input/input-error.ts";
import type { Field, Model } from "../schema/model.ts";
import { compareShapes, type FieldShape } from "../schema/shape.ts";
import { everything, type Filter } from "./query.ts";

/** A model beside what a store holds of it. */
export interface StoredModel {
  readonly model: Model;
  readonly shape: readonly FieldShape[];
  count(filter: Filter): number;
}

/** The fields that each model adds. Throws, naming every one, if there is a change that cannot be applied. */
export function planAdditions(stored: readonly StoredModel[]): Map<Model, Field[]> {
  const additions = new Map<Model, Field[]>();
  const reports: string[] = [];
  for (const { model, shape, count } of stored) {
    const { added, refused } = compareShapes(shape, model.fields);
    for (const field of added.filter(({ rules }) => rules.required)) {
      const lacking = count(holders(field));
      if (lacking === 0) continue;
      refused.push(
        `"${field.path}" is required, but ${lacking} stored record(s) lack it. Add it without required.`,
      );
    }
    additions.set(model, added);
    if (refused.length === 0) continue;
    reports.push(
      `${model.desc.typeName} does not fit its stored data:`,
      ...refused.map((line) => `  ${line}`),
    );
  }
  if (reports.length === 0) return additions;
  throw new InputError([...reports, "Only adding fields is supported. Nothing was changed."].join("\n"));
}

/** The records that have the object which a field belongs to. */
function holders({ parent }: Field): Filter {
  return parent === undefined ? everything : { op: "present", field: parent };
}
