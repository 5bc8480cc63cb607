import type { Field, Model } from "../../schema/model.ts";
import { fieldKey } from "../field-key.ts";
import { quoteName, quoteText } from "../sql/text.ts";
import { byMember, showEnum, viewFields } from "../sql/view.ts";

/** Shows the records under the spec's names. It uses only what any SQLite client has. */
export function viewQuery(model: Model, table: string): string {
  const columns = viewFields(model).map((field) => `  ${showColumn(field)} AS ${quoteName(field.path)}`);
  return `SELECT\n${columns.join(",\n")}\nFROM ${table}`;
}

function showColumn(field: Field): string {
  const column = fieldKey(field);
  if (field.isList) return showList(column, field);
  if (field.type.kind === "enum") return showEnum(column, field);
  if (field.type.kind !== "uint64") return column;
  return `CASE WHEN ${column} <= '09223372036854775807' THEN CAST(${column} AS INTEGER) ELSE ltrim(${column}, '0') END`;
}

function showList(json: string, field: Field): string {
  if (field.type.kind !== "enum" && field.type.kind !== "object") return `json(coalesce(${json}, '[]'))`;
  const item = `${fieldKey(field)}_item`;
  return `json((SELECT json_group_array(${showItem(item, field)}) FROM json_each(${json}) AS ${item}))`;
}

/** `entry` is the alias of a `json_each`, whose current value belongs to `field`. */
function showItem(entry: string, field: Field): string {
  if (field.type.kind === "enum") return showEnum(`${entry}.value`, field);
  if (field.type.kind !== "object") {
    // json_each gives booleans as numbers and containers as text.
    const isContainer = `${entry}.type IN ('object', 'array')`;
    const isBoolean = `${entry}.type IN ('true', 'false')`;
    return `CASE WHEN ${isContainer} THEN json(${entry}.value) WHEN ${isBoolean} THEN json(${entry}.type) ELSE ${entry}.value END`;
  }
  const member = `${fieldKey(field)}_member`;
  const name = byMember(`${member}.key`, field, (it) => quoteText(it.name));
  const value = byMember(`${member}.key`, field, (it) =>
    it.isList ? showList(`${member}.value`, it) : showItem(member, it),
  );
  return `json((SELECT json_group_object(${name}, ${value}) FROM json_each(${entry}.value) AS ${member}))`;
}
