import { enumValues } from "../../schema/field-types.ts";
import { type Field, flatFields, type Model } from "../../schema/model.ts";
import { columnName } from "./columns.ts";
import { quoteName, quoteText } from "./database.ts";

/** A view that shows the records under the spec's names. It uses only what any SQLite client has. */
export function viewSql(model: Model, table: string): string {
  const fields = flatFields(model.fields).filter(({ type, isList }) => isList || type.kind !== "object");
  const isBookkeeping = ({ path }: Field): boolean => path.startsWith("record_info.");
  const columns = [...fields.filter((field) => !isBookkeeping(field)), ...fields.filter(isBookkeeping)].map(
    (field) => `  ${showColumn(field)} AS ${quoteName(field.path)}`,
  );
  return `CREATE VIEW ${quoteName(model.plural)} AS SELECT\n${columns.join(",\n")}\nFROM ${table}`;
}

function showColumn(field: Field): string {
  const column = columnName(field);
  if (field.isList) return showList(column, field);
  if (field.type.kind === "enum") return showEnum(column, field);
  if (field.type.kind !== "uint64") return column;
  return `CASE WHEN ${column} <= '09223372036854775807' THEN CAST(${column} AS INTEGER) ELSE ltrim(${column}, '0') END`;
}

function showEnum(value: string, { type }: Field): string {
  const cases = enumValues(type).map(({ name, number }) => `WHEN ${number} THEN ${quoteText(name)}`);
  return `CASE ${value} ${cases.join(" ")} END`;
}

function showList(json: string, field: Field): string {
  if (field.type.kind !== "enum" && field.type.kind !== "object") return `json(coalesce(${json}, '[]'))`;
  const item = `${columnName(field)}_item`;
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
  const member = `${columnName(field)}_member`;
  const byNumber = (show: (field: Field) => string): string =>
    `CASE ${member}.key ${field.fields.map((it) => `WHEN '${it.desc.number}' THEN ${show(it)}`).join(" ")} END`;
  const name = byNumber((it) => quoteText(it.name));
  const value = byNumber((it) => (it.isList ? showList(`${member}.value`, it) : showItem(member, it)));
  return `json((SELECT json_group_object(${name}, ${value}) FROM json_each(${entry}.value) AS ${member}))`;
}
