// Stored values go by field number, so a number must keep its meaning from one version of a spec to the next.
import type { FieldSet } from "../../spec/spec.ts";
import type { SpecDocument } from "../wire.ts";

/**
 * Gives a field without a number the one that its name has in `stored`, and reserves the numbers that
 * `stored` had and `set` no longer uses, so that no new field takes over a removed one's values.
 */
export function inheritNumbers<Set extends SpecDocument>(set: Set, stored: SpecDocument | undefined): Set {
  if (stored?.fields === undefined || set.fields === undefined) return set;
  const before = stored.fields;
  const claimed = new Set(set.fields.map(({ sequence }) => sequence));
  const fields = set.fields.map((field) => {
    const namesake = before.find(({ name, sequence }) => name === field.name && !claimed.has(sequence));
    const sequence = field.sequence ?? namesake?.sequence;
    if (sequence === undefined) return field;
    claimed.add(sequence);
    const earlier = before.find((it) => it.sequence === sequence);
    return { ...inheritNumbers(field, earlier), sequence };
  });
  const retired = [...(stored.reserved ?? []), ...before.map(({ sequence }) => sequence)].filter(
    (item): item is number => typeof item === "number" && !claimed.has(item),
  );
  const reserved = [...new Set([...(set.reserved ?? []), ...retired])];
  return { ...set, fields, ...(reserved.length > 0 && { reserved }) };
}

/** `set` with the numbers that checking it gave, and its types in their usual spelling. */
export function withNumbers<Set extends SpecDocument>(set: Set, checked: FieldSet): Set {
  const fields = set.fields?.map((field, index) => {
    const numbered = checked.fields[index];
    return numbered === undefined
      ? field
      : { ...withNumbers(field, numbered), type: numbered.type, sequence: numbered.number };
  });
  return { ...set, ...(fields && { fields }) };
}
