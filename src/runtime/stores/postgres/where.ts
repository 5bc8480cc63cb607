import { chainOf, type Field, isId } from "../../schema/model.ts";
import { fieldKey } from "../field-key.ts";
import type { Filter, SortKey } from "../query.ts";
import { encodeItem } from "../sql/json-cells.ts";
import { filterSql, type Test } from "../sql/text.ts";
import { cellOf, sqlType } from "./columns.ts";

/** Adds a parameter, and gives its place in the text. */
type Bind = (value: unknown, type: string) => string;

/** A filter as SQL. Values never enter the text: they are appended to `parameters`. */
export function whereSql(filter: Filter, parameters: unknown[]): string {
  const bind: Bind = (value, type) => `$${parameters.push(value)}::${type}`;
  return filterSql(filter, (test) => testSql(test, bind));
}

/** The id is never null, and its index serves only an order that does not speak of nulls. */
export function orderSql(order: readonly SortKey[]): string {
  const clauses = order.map(({ field, descending }) => {
    const nulls = isId(field) ? "" : descending ? " NULLS LAST" : " NULLS FIRST";
    return `${fieldKey(field)} ${descending ? "DESC" : "ASC"}${nulls}`;
  });
  return clauses.join(", ");
}

function testSql(test: Test, bind: Bind): string {
  const chain = chainOf(test.field);
  const list = chain.find(({ isList }) => isList);
  if (list !== undefined) return listSql(test, list, chain.slice(chain.indexOf(list) + 1), bind);

  const column = fieldKey(test.field);
  if ("parts" in test) return likeSql(column, test.parts, bind);
  if (!("value" in test)) return `${column} IS ${test.op === "present" ? "NOT NULL" : "NULL"}`;
  return `${column} ${test.op} ${bind(cellOf(test.value, test.field), sqlType(test.field))}`;
}

/** Walks into the JSON of a list, through `members`, and asks whether some item passes. */
function listSql(test: Test, list: Field, members: readonly Field[], bind: Bind): string {
  const path = members.map(({ desc, isList }) => `."${desc.number}"${isList ? "[*]" : ""}`).join("");
  const text = "(item #>> '{}')";
  let condition = "TRUE";
  if ("parts" in test) condition = likeSql(text, test.parts, bind);
  if ("value" in test) {
    condition =
      test.field.type.kind === "decimal"
        ? `${text}::numeric = ${bind(test.value, "numeric")}`
        : `item = ${bind(JSON.stringify(encodeItem(test.value, test.field)), "jsonb")}`;
  }
  const exists = `EXISTS (SELECT FROM jsonb_path_query(${fieldKey(list)}, '$[*]${path}') AS item WHERE ${condition})`;
  return test.op === "absent" ? `NOT ${exists}` : exists;
}

function likeSql(text: string, parts: readonly string[], bind: Bind): string {
  return `${text} LIKE ${bind(parts.map((part) => part.replace(/[\\%_]/g, "\\$&")).join("%"), "text")}`;
}
