import { compareRules } from "./compare-rules.ts";
import { counterpart, isWidening } from "./convert.ts";
import { type Difference, type DifferenceKind, quotePaths } from "./difference.ts";
import { enumValues } from "./field-types.ts";
import { chainOf, type Field, type Model, uniqueSets } from "./model.ts";

/** The fields of one message: as they were, as they are, and any it had in versions before. */
interface Versions {
  readonly before: readonly Field[];
  readonly after: readonly Field[];
  readonly earlier: readonly Field[];
}

/** How `after` differs from `before`, by field number. The `earlier` versions show which numbers are spent. */
export function compareModels(before: Model, after: Model, earlier: readonly Model[] = []): Difference[] {
  const differences = compareFields({
    before: before.fields,
    after: after.fields,
    earlier: earlier.flatMap(({ fields }) => fields),
  });
  // With numbers astray, the rest would compare fields that have nothing to do with each other.
  const renumbered = differences.filter(({ kind }) => kind === "renumbered");
  if (renumbered.length > 0) return renumbered;
  const retyped = differences.filter(({ kind }) => kind === "retyped").map(({ after }) => after);
  return [...differences, ...compareUniqueSets(before, after, retyped)];
}

function compareFields(versions: Versions): Difference[] {
  const { before, after, earlier } = versions;
  const shifted = findShift(versions);
  if (shifted !== undefined) return [shifted];

  const removed = before.filter((field) => counterpart(field, after) === undefined);
  return [
    ...after.flatMap((field): Difference[] => {
      const old = counterpart(field, before);
      const namesakes = earlier.filter(({ desc }) => desc.number === field.desc.number);
      const owner = old ?? namesakes.at(-1);
      if (owner !== undefined && !isSameField(owner, field, old !== undefined))
        return [reuse(owner, field, versions)];
      if (old !== undefined) return compareField(old, field, namesakes);
      const { path } = field;
      const added: Difference = { kind: "added", path, after: field, description: `"${path}" is added.` };
      return [added, ...compareRules(undefined, field)];
    }),
    ...removed.map((field): Difference => {
      return { kind: "removed", path: field.path, before: field, description: `"${field.path}" is removed.` };
    }),
  ];
}

/** A field may change its name or its type, but with both changed it is another. A removed one may only return. */
function isSameField(owner: Field, field: Field, isCurrent: boolean): boolean {
  const [sameName, sameType] = [owner.name === field.name, typeName(owner) === typeName(field)];
  return isCurrent ? sameName || sameType : sameName && sameType;
}

function reuse(owner: Field, field: Field, versions: Versions): Difference {
  const { number } = field.desc;
  const description =
    `"${field.path}" has the number ${number}, which was given to "${owner.path}" (${typeName(owner)}). ` +
    `A number is never used again: write sequence: ${freeNumber(versions)}, and add ${number} to reserved.` +
    (versions.before.includes(owner)
      ? " If it is the same field, change its name and its type one at a time."
      : "");
  return { kind: "renumbered", path: field.path, description };
}

function freeNumber({ before, after, earlier }: Versions): number {
  return Math.max(...[...before, ...after, ...earlier].map(({ desc }) => desc.number)) + 1;
}

/** A field put into or taken from the middle of an unnumbered list shifts the numbers of all that follow it. */
function findShift(versions: Versions): Difference | undefined {
  const { before, after } = versions;
  const stored = new Map(before.map(({ name, desc }) => [name, desc.number]));
  const moved = after.filter(({ name, desc }) => (stored.get(name) ?? desc.number) !== desc.number);
  if (moved[0] === undefined) return undefined;

  let next = freeNumber({ ...versions, after: [] });
  const lines = after
    .filter(({ path }) => path !== "record_info" && path !== "id")
    .map(({ name, path }) => `\n    ${path}: sequence: ${stored.get(name) ?? next++}`);
  const description = `The earlier version has other numbers for ${quotePaths(moved)}. Write these in the spec:${lines.join("")}`;
  return { kind: "renumbered", path: moved[0].path, description };
}

function typeName({ type, isList }: Field): string {
  return isList ? `a list of ${type.name}` : type.name;
}

type Note = [kind: DifferenceKind, predicate: string];

function compareField(before: Field, after: Field, namesakes: readonly Field[]): Difference[] {
  const { path } = after;
  const notes: Note[] = [];
  if (before.name !== after.name) notes.push(["renamed", `is the new name of "${before.path}".`]);
  if (typeName(before) !== typeName(after)) {
    const isWider = isWidening(before.type, after.type) && (after.isList || !before.isList);
    notes.push([isWider ? "widened" : "retyped", `changes from ${typeName(before)} to ${typeName(after)}.`]);
  }
  const both = before.type.kind === after.type.kind ? after.type.kind : undefined;
  if (both === "enum") notes.push(...compareValues(before, after));
  const earlier = namesakes.flatMap(({ fields }) => fields);
  return [
    ...notes.map(([kind, predicate]) => ({
      kind,
      path,
      before,
      after,
      description: `"${path}" ${predicate}`,
    })),
    ...compareRules(before, after),
    ...(both === "object" ? compareFields({ before: before.fields, after: after.fields, earlier }) : []),
  ];
}

function compareValues(before: Field, after: Field): Note[] {
  const [old, current] = [enumValues(before.type), enumValues(after.type)];
  if (old.some(({ name, number }) => (after.type.parse(name) ?? number) !== number)) {
    const order = old.map(({ name }) => name).join(", ");
    return [
      [
        "renumbered",
        `has values that are numbered by position. Keep the order ${order}, and put new ones last.`,
      ],
    ];
  }
  const nameIn = (values: typeof old, number: number): string | undefined =>
    values.find((it) => it.number === number)?.name;
  const added = current.filter(({ number }) => !nameIn(old, number)).map(({ name }) => name);
  const removed = old.filter(({ number }) => !nameIn(current, number)).map(({ name }) => name);
  const renamed = old
    .filter(({ name, number }) => (nameIn(current, number) ?? name) !== name)
    .map(({ name, number }) => `${name} to ${nameIn(current, number)}`);
  const note = (kind: DifferenceKind, verb: string, names: string[]): Note[] =>
    names.length === 0
      ? []
      : [[kind, `${verb} the value${names.length > 1 ? "s" : ""} ${names.join(", ")}.`]];
  return [
    ...note("values-added", "gains", added),
    ...note("values-renamed", "renames", renamed),
    ...note("values-removed", "loses", removed),
  ];
}

function compareUniqueSets(
  before: Model,
  after: Model,
  retyped: readonly (Field | undefined)[],
): Difference[] {
  const numbersOf = (field: Field): string => String(chainOf(field).map(({ desc }) => desc.number));
  const contains = (set: readonly Field[], subset: readonly Field[]): boolean =>
    subset.every((field) => set.some((it) => numbersOf(it) === numbersOf(field)));
  // What is unique in some fields is unique in more of them.
  const notImplied = (model: Model, by: Model): Field[][] =>
    uniqueSets(model).filter((set) => !uniqueSets(by).some((subset) => contains(set, subset)));
  const difference = (kind: DifferenceKind, set: Field[], predicate: string): Difference => ({
    kind,
    path: set[0]?.path ?? "",
    description: `${quotePaths(set)} ${predicate}${set.length > 1 ? " together" : ""}.`,
    set,
  });
  // Values that differed may be the same once converted.
  const converted = uniqueSets(after).filter((set) => set.some((field) => retyped.includes(field)));
  const stricter = new Map([...notImplied(after, before), ...converted].map((set) => [quotePaths(set), set]));
  return [
    ...[...stricter.values()].map((set) => difference("unique", set, "must be unique")),
    ...notImplied(before, after).map((set) => difference("relaxed", set, "need no longer be unique")),
  ];
}
