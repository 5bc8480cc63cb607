import { InputError } from "../../input/input-error.ts";
import { closest, suggest } from "../../input/suggest.ts";
import { flatFields } from "../../runtime/schema/model.ts";
import { quote } from "../../runtime/schema/service-error.ts";
import { fieldNameFor } from "../infer/field-names.ts";
import { reasonColumn } from "../read/table.ts";
import { answerFor, type ByColumn, looseName, type Question } from "../reading.ts";
import { infoField, type RemoteField } from "../service/remote-model.ts";

export interface Binding {
  readonly index: number;
  readonly column: string;
  readonly field: RemoteField;
}

type Likeness = (column: string, field: RemoteField, columns: readonly string[]) => boolean;

/** From the surest to the loosest. An inferred spec has each header as its field's description. */
const likenesses: readonly Likeness[] = [
  (column, { comment, path }, columns): boolean => comment === column && !columns.includes(path),
  (column, { path }): boolean => path === column,
  (column, { comment }): boolean => comment?.toLowerCase() === column.toLowerCase(),
  (column, { path }): boolean => loose(path) === loose(column),
  (column, { comment }): boolean => comment !== undefined && loose(comment) === loose(column),
  (column, { path }): boolean => loose(path) === loose(fieldNameFor(column)),
  (column, { name, steps }): boolean => steps[0] !== infoField && loose(name) === loose(column),
];

const looseNames = new Map<string, string>();

/** Each name is compared with hundreds of others. */
function loose(name: string): string {
  if (looseNames.size > 10_000) looseNames.clear();
  if (!looseNames.has(name)) looseNames.set(name, looseName(name));
  return looseNames.get(name) as string;
}

/** Gives each name the one field that it is most like. A field takes one name. */
function matchNames(names: readonly string[], fields: readonly RemoteField[]): Map<string, RemoteField> {
  const matches = new Map<string, RemoteField>();
  const free = new Set(fields);
  for (const isLike of likenesses) {
    for (const name of names.filter((it) => !matches.has(it))) {
      const [field, rival] = [...free].filter((it) => isLike(name, it, names));
      if (field === undefined || rival !== undefined) continue;
      matches.set(name, field);
      free.delete(field);
    }
  }
  return matches;
}

const keyMatches = new WeakMap<RemoteField, Map<string, Map<string, RemoteField>>>();

/** The same for the keys of an object in a cell. Row after row has the same keys, so the answers are kept. */
export function matchKeys(keys: readonly string[], object: RemoteField): ReadonlyMap<string, RemoteField> {
  const known = keyMatches.get(object) ?? new Map<string, Map<string, RemoteField>>();
  keyMatches.set(object, known);
  if (known.size > 1000) known.clear();
  const signature = JSON.stringify(keys);
  const matches =
    known.get(signature) ??
    matchNames(
      keys,
      object.fields.map((field) => ({ ...field, path: field.name })),
    );
  known.set(signature, matches);
  return matches;
}

/** A column that fills no field would be lost, so each is a question. */
export function matchColumns(
  columns: readonly string[],
  model: readonly RemoteField[],
  map: ByColumn | undefined,
): { bindings: Binding[]; questions: Question[] } {
  const { "*": others, ...named } = typeof map === "object" ? map : { "*": map };
  const fields = flatFields(model);
  const chosen = new Map<string, RemoteField | undefined>();
  for (const column of columns) {
    const path = answerFor(named, column);
    if (path === undefined) continue;
    const field = fields.find((it) => it.path === path);
    if (field === undefined && path !== "-")
      throw new InputError(
        `--map: There is no field "${path}". ${suggest(
          path,
          fields.map((it) => it.path),
        )}`,
      );
    if (field !== undefined && [...chosen.values()].includes(field))
      throw new InputError(`--map: Two columns are to fill ${path}. Choose one.`);
    chosen.set(column, field);
  }
  const isFree = (field: RemoteField): boolean => ![...chosen.values()].includes(field);
  for (const [column, field] of matchNames(
    columns.filter((it) => !chosen.has(it)),
    fields.filter(isFree),
  ))
    chosen.set(column, field);

  const free = fields
    .filter((field) => isFree(field) && field.steps[0] !== infoField)
    .map(({ path }) => path);
  const unmatched =
    others === "-" ? [] : columns.filter((column) => !chosen.has(column) && column !== reasonColumn);
  const questions = unmatched.map((column): Question => {
    const likely = closest(fieldNameFor(column), free);
    const choices = [
      { value: "-", meaning: "leave it out" },
      ...(likely ? [likely] : free).map((value) => ({ value })),
    ];
    return { option: "map", column, text: `The column ${quote(column)} matches no field.`, choices };
  });
  const bindings = columns.flatMap((column, index) => {
    const field = chosen.get(column);
    return field === undefined ? [] : [{ index, column, field }];
  });
  // An object's own column goes first, so that the columns of its fields add to it.
  return { bindings: bindings.sort((a, b) => a.field.steps.length - b.field.steps.length), questions };
}
