import { create, type DescMessage } from "@bufbuild/protobuf";
import { type Field, type Fields, flatFields, type Model, valueIn } from "../../schema/model.ts";
import { columnName, columnType, sortColumn } from "./columns.ts";
import type { Cell } from "./database.ts";

/** Turns a model's records into rows and back. */
export interface RowCodec {
  /** The columns that `write` fills, in order. */
  readonly columns: readonly string[];
  /** The expressions that `read` expects, in order. */
  readonly selection: readonly string[];
  write(record: Fields): Cell[];
  read(row: readonly Cell[]): Fields;
}

export function rowCodec(model: Model): RowCodec {
  const slots = flatFields(model.fields).map((field) => ({ field, type: columnType(field) }));
  return {
    columns: slots.flatMap(({ field }) => [...new Set([columnName(field), sortColumn(field)])]),
    selection: slots.map(({ field, type }) => type.select?.(columnName(field)) ?? columnName(field)),
    write(record): Cell[] {
      const row: Cell[] = [];
      for (const { field, type } of slots) {
        const value = valueIn(record, field);
        row.push(value === undefined ? null : type.write(value, field));
        if (type.sortKey) row.push(value === undefined ? null : type.sortKey(value));
      }
      return row;
    },
    read: objectReader(
      model.desc,
      model.fields,
      slots.map(({ field }) => field),
    ),
  };
}

type Reader<T> = (row: readonly Cell[]) => T;

/** `selected` gives each field's place in a row. */
function objectReader(
  desc: DescMessage,
  fields: readonly Field[],
  selected: readonly Field[],
): Reader<Fields> {
  const members = fields.map((field) => {
    const index = selected.indexOf(field);
    const type = columnType(field);
    const read: Reader<unknown> =
      field.type.kind === "object" && !field.isList
        ? objectReader(field.desc.message as DescMessage, field.fields, selected)
        : (row): unknown => type.read(row[index] ?? null, field);
    return { index, read, key: field.desc.localName };
  });
  return (row) => {
    const object = create(desc) as Fields;
    for (const { index, read, key } of members) {
      if (row[index] !== null) object[key] = read(row);
    }
    return object;
  };
}
