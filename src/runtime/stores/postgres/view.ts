import type { Field, Model } from "../../schema/model.ts";
import { fieldKey, shorten } from "../field-key.ts";
import { quoteName, quoteText } from "../sql/text.ts";
import { byMember, showEnum, viewFields } from "../sql/view.ts";

/** Shows the records under the spec's names. */
export function viewQuery(model: Model, table: string): string {
  const columns = viewFields(model).map(
    (field) => `${showColumn(field)} AS ${quoteName(shorten(field.path))}`,
  );
  return `SELECT ${columns.join(", ")} FROM ${table}`;
}

function showColumn(field: Field): string {
  const column = fieldKey(field);
  if (field.isList) return showList(column, field);
  if (field.type.kind === "enum") return showEnum(column, field);
  return field.type.kind === "timestamp" ? `${column}::timestamptz` : column;
}

function showList(json: string, field: Field): string {
  if (field.type.kind !== "enum" && field.type.kind !== "object") return `coalesce(${json}, '[]')`;
  const item = `${fieldKey(field)}_item`;
  return `(SELECT coalesce(jsonb_agg(${showItem(`${item}.value`, field)} ORDER BY ${item}.ordinality), '[]')
    FROM jsonb_array_elements(${json}) WITH ORDINALITY AS ${item})`;
}

function showItem(json: string, field: Field): string {
  if (field.type.kind === "enum") return `to_jsonb(${showEnum(`${json}::integer`, field)})`;
  if (field.type.kind !== "object") return json;
  const member = `${fieldKey(field)}_member`;
  const name = byMember(`${member}.key`, field, (it) => quoteText(it.name));
  const value = byMember(`${member}.key`, field, (it) =>
    (it.isList ? showList : showItem)(`${member}.value`, it),
  );
  return `(SELECT coalesce(jsonb_object_agg(${name}, ${value}), '{}') FROM jsonb_each(${json}) AS ${member})`;
}
