/** Resources with parents, as in AIP-121: a child needs its parent, and a parent outlives its children. */

import { nameProblem } from "../../records/validate.ts";
import type { Field } from "../../schema/model.ts";
import { quote, ServiceError } from "../../schema/service-error.ts";
import { everything, type Filter } from "../../stores/query.ts";
import { misshapen, parentOf, patternOf } from "./keys.ts";
import type { Backend } from "./stored.ts";

/** A parent that another service keeps, such as `projects/p`, is taken on trust. */
export async function requireParent(parent: string, { resources }: Backend): Promise<void> {
  const records = resources.get(patternOf(parent, resources.keys()) ?? "");
  if (records === undefined || (await records.collection.get(parent)) !== undefined) return;
  throw new ServiceError("NOT_FOUND", `There is no ${records.model.desc.name} ${quote(parent)}.`);
}

export async function requireChildless(name: string, { resources }: Backend): Promise<void> {
  for (const [pattern, { model, collection }] of resources) {
    if (patternOf(name, [parentOf(pattern)]) === undefined) continue;
    const field = model.fields.find((it) => it.name === "parent") as Field;
    if ((await collection.count({ op: "=", field, value: name })) === 0) continue;
    throw new ServiceError(
      "FAILED_PRECONDITION",
      `${quote(name)} still has ${model.plural}. Delete those first.`,
    );
  }
}

/** The children of a parent. A `-` stands for any id (AIP-159), and no parent at all for every parent. */
export async function childrenOf(
  parent: string | undefined,
  { field, patterns }: { field: Field; patterns: readonly string[] },
  backend: Backend,
): Promise<Filter> {
  if (parent === undefined || patterns.length === 0) return everything;
  const parents = patterns.map(parentOf);
  if (nameProblem(parent) || patternOf(parent, parents) === undefined)
    throw misshapen("parent", parent, parents);
  const parts = parent.split(/(?<=\/)-(?=\/|$)/);
  if (parts.length > 1) return { op: "matches", field, parts };
  await requireParent(parent, backend);
  return { op: "=", field, value: parent };
}
