import { enumValues } from "./field-types.ts";
import type { Field } from "./model.ts";
import type { Rules } from "./rules.ts";

/** What a store remembers of a field, to compare with the model of the next start. It is stored as JSON. */
export interface FieldShape {
  readonly number: number;
  readonly name: string;
  readonly type: string;
  readonly list: boolean;
  readonly rules: Rules;
  /** An enum's names, in the order of their numbers. */
  readonly values: readonly string[];
  readonly fields: readonly FieldShape[];
}

export function shapeOf(fields: readonly Field[]): FieldShape[] {
  return fields.map((field) => ({
    number: field.desc.number,
    name: field.name,
    type: field.type.name,
    list: field.isList,
    rules: field.rules,
    values: enumValues(field.type).map(({ name }) => name),
    fields: shapeOf(field.fields),
  }));
}

export interface Difference {
  /** New fields. A new object stands for all that is in it. */
  readonly added: Field[];
  /** A sentence for each change that cannot be applied. */
  readonly refused: string[];
}

/** Compares a model's fields with those last applied, by field number. Only additions can be applied. */
export function compareShapes(stored: readonly FieldShape[], fields: readonly Field[]): Difference {
  const renumbered = findRenumbering(stored, fields);
  if (renumbered !== undefined) return { added: [], refused: [renumbered] };

  const difference: Difference = { added: [], refused: [] };
  for (const field of fields) {
    const before = stored.find(({ number }) => number === field.desc.number);
    if (before === undefined) {
      if (field.rules.key)
        difference.refused.push(`"${field.path}" would change the key. Add it without is_key.`);
      else difference.added.push(field);
      continue;
    }
    const changes = describeChanges(before, field);
    difference.refused.push(...changes.map((change) => `"${field.path}" ${change}. Change it back.`));
    if (changes.length > 0) continue;
    const inner = compareShapes(before.fields, field.fields);
    difference.added.push(...inner.added);
    difference.refused.push(...inner.refused);
  }
  for (const { number, name } of stored) {
    if (fields.some(({ desc }) => desc.number === number)) continue;
    difference.refused.push(
      `"${prefixOf(fields)}${name}" was removed. Put it back, with sequence: ${number}.`,
    );
  }
  return difference;
}

function prefixOf([first]: readonly Field[]): string {
  return first?.parent === undefined ? "" : `${first.parent.path}.`;
}

/** A field put in the middle of an unnumbered list shifts the numbers of all that follow it. */
function findRenumbering(stored: readonly FieldShape[], fields: readonly Field[]): string | undefined {
  const storedNumbers = new Map(stored.map(({ name, number }) => [name, number]));
  const moved = fields.filter(({ name, desc }) => (storedNumbers.get(name) ?? desc.number) !== desc.number);
  if (moved.length === 0) return undefined;

  let next = Math.max(...storedNumbers.values()) + 1;
  const lines = fields
    .filter(({ path }) => path !== "record_info" && path !== "id")
    .map(({ name, path }) => `\n    ${path}: sequence: ${storedNumbers.get(name) ?? next++}`);
  const names = moved.map(({ path }) => `"${path}"`).join(", ");
  return `The stored data has other numbers for ${names}. Write these in the spec:${lines.join("")}`;
}

function describeChanges(before: FieldShape, field: Field): string[] {
  const [after = before] = shapeOf([field]);
  const typeName = ({ type, list }: FieldShape): string => (list ? `a list of ${type}` : type);
  if (before.name !== after.name) return [`has number ${before.number}, which is stored as "${before.name}"`];
  if (typeName(before) !== typeName(after)) return [`was ${typeName(before)} and is now ${typeName(after)}`];

  const changes: string[] = [];
  if (before.values.join() !== after.values.join())
    changes.push(`had the values ${before.values.join(", ")}`);
  for (const rule of Object.keys({ ...before.rules, ...after.rules }) as (keyof Rules)[]) {
    const [was, now] = [before, after].map(({ rules }) => rules[rule] ?? "not set");
    if (was !== now)
      changes.push(`has a changed ${rule === "key" ? "is_key" : rule}: it was ${was}, and is now ${now}`);
  }
  return changes;
}
