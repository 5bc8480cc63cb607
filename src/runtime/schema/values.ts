import { toJsonString } from "@bufbuild/protobuf";
import { type Timestamp, type Value, ValueSchema } from "@bufbuild/protobuf/wkt";
import { decimalKey } from "./decimal.ts";
import { enumValues, type FieldType } from "./field-types.ts";
import { type Field, type Fields, valueIn } from "./model.ts";
import { formatTimestamp } from "./time.ts";

/** The reverse of a type's `parse`. */
export function textOf(value: unknown, type: FieldType): string {
  switch (type.kind) {
    case "bytes":
      return Buffer.from(value as Uint8Array).toString("base64");
    case "timestamp":
      return formatTimestamp(value as Timestamp);
    case "enum":
      return enumValues(type).find(({ number }) => number === value)?.name ?? String(value);
    case "json":
      return toJsonString(ValueSchema, value as Value);
    default:
      return String(value);
  }
}

/** Text that is the same for values that a filter finds equal, such as 1.5 and 1.50. */
export function equalityKey(value: unknown, type: FieldType): string {
  return type.kind === "decimal" ? decimalKey(value as string) : textOf(value, type);
}

/** What a record has in a set of unique fields. Without one of them it cannot collide, and has nothing. */
export function uniqueKey(record: Fields, set: readonly Field[]): string | undefined {
  const values = set.map((field) => valueIn(record, field));
  if (values.includes(undefined)) return undefined;
  return JSON.stringify(set.map(({ type }, at) => equalityKey(values[at], type)));
}

/** A field's value as a list: its items, itself alone, or nothing. */
export function itemsOf(value: unknown, field: Field): readonly unknown[] {
  if (value === undefined) return [];
  return field.isList ? (value as unknown[]) : [value];
}

/** Every object of a record that `field` is a member of, through any lists. */
export function holdersOf(record: Fields, { parent }: Field): readonly Fields[] {
  return parent === undefined ? [record] : (valuesOf(record, parent) as Fields[]);
}

/** Every value that a record has for `field`, through any lists. */
export function valuesOf(record: Fields, field: Field): unknown[] {
  return holdersOf(record, field).flatMap((holder) => itemsOf(holder[field.desc.localName], field));
}

/** Text that is the same for two items of a field only if `show` gives the same for all that is in them. */
export function fingerprint(item: unknown, field: Field, show: typeof textOf = textOf): string {
  const outline = (value: unknown, { type, fields }: Field): unknown =>
    type.kind === "object"
      ? fields.map((it) =>
          itemsOf((value as Fields)[it.desc.localName], it).map((inner) => outline(inner, it)),
        )
      : show(value, type);
  return item === undefined ? "" : JSON.stringify(outline(item, field));
}
