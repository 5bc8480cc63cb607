// What makes two records the same one, and what makes them equal.

import { isDeepStrictEqual } from "node:util";
import { flatFields } from "../../runtime/schema/model.ts";
import { own, type RemoteField, type Values, valueAt } from "../service/remote-model.ts";

/** Fields whose values no two records may share. */
export interface UniqueSet {
  readonly kind: "id" | "key" | "unique";
  readonly fields: readonly RemoteField[];
  /** For messages, such as `book and ticket`. */
  readonly label: string;
}

/** The id comes first, and then the key. */
export function uniqueSets(model: readonly RemoteField[]): UniqueSet[] {
  const all = flatFields(model);
  const set = (kind: UniqueSet["kind"], fields: RemoteField[]): UniqueSet => ({
    kind,
    fields,
    label: fields.map(({ path }) => path).join(" and "),
  });
  return [
    set(
      "id",
      all.filter(({ path }) => path === "id"),
    ),
    set(
      "key",
      all.filter(({ rules }) => rules.key),
    ),
    ...all.filter(({ rules }) => rules.unique).map((field) => set("unique", [field])),
  ].filter(({ fields }) => fields.length > 0);
}

/** A field's value as the server will store it: its default, if it is absent from an object that is there. */
export function storedText(record: Values, field: RemoteField): string | undefined {
  const value = valueAt(record, field);
  if (value !== undefined) return String(value);
  return valueAt(record, { ...field, steps: field.steps.slice(0, -1) }) === undefined
    ? undefined
    : field.rules.default;
}

/** Text that is the same for records that clash in this set. A record without a value there clashes with none. */
export function keyOf(record: Values, { fields }: UniqueSet): string | undefined {
  let key = "";
  for (const field of fields) {
    const text = storedText(record, field);
    if (text === undefined) return undefined;
    key += `${comparable(text, field)}\0`;
  }
  return key;
}

function comparable(text: string, { type }: RemoteField): string {
  if (type.kind === "text") return text;
  const value = type.parse(text);
  return String(value === undefined ? text : (type.rank?.(value) ?? value));
}

/** Whether storing `sent` would give `stored`. */
export function isEqual(sent: unknown, stored: unknown, field: RemoteField): boolean {
  if (!field.isList) return isEqualItem(sent, stored, field);
  const [items = [], others = []] = [sent, stored] as (unknown[] | undefined)[];
  return items.length === others.length && items.every((item, at) => isEqualItem(item, others[at], field));
}

function isEqualItem(given: unknown, stored: unknown, field: RemoteField): boolean {
  const { kind } = field.type;
  const fallback = field.rules.default;
  const sent =
    given !== undefined || fallback === undefined ? given : kind === "json" ? JSON.parse(fallback) : fallback;
  if (sent === undefined || stored === undefined) return sent === stored;
  if (kind === "object")
    return field.fields.every((it) =>
      isEqual(own(sent as Values, it.name), own(stored as Values, it.name), it),
    );
  // 1.50 and 1.5 clash as keys, but a decimal keeps its zeros.
  if (kind === "json" || kind === "decimal") return isDeepStrictEqual(sent, stored);
  return comparable(String(sent), field) === comparable(String(stored), field);
}

/**
 * The id of a row that has none: a version 8 UUID of the file's digest and the row's place in it. The same
 * file gives the same ids, so no row is stored twice, and they sort in the file's order.
 */
export function derivedId(digest: string, ordinal: number): string {
  return derivedPrefix(digest) + ordinal.toString(16).padStart(8, "0");
}

export function derivedPrefix(digest: string): string {
  return `${digest.slice(0, 8)}-${digest.slice(8, 12)}-8${digest.slice(12, 15)}-8${digest.slice(15, 18)}-${digest.slice(18, 22)}`;
}
