import { decimalKey } from "../../schema/decimal.ts";
import { chainOf, type Field } from "../../schema/model.ts";
import { fieldKey } from "../field-key.ts";
import type { Filter, SortKey } from "../query.ts";
import { encodeItem } from "../sql/json-cells.ts";
import { filterSql, type Test } from "../sql/text.ts";
import { sortColumn } from "./columns.ts";
import type { Cell } from "./database.ts";

/** A filter as SQL. Values never enter the text: they are appended to `parameters`. */
export function whereSql(filter: Filter, parameters: Cell[]): string {
  return filterSql(filter, (test) => testSql(test, parameters));
}

export function orderSql(order: readonly SortKey[]): string {
  return order
    .map(({ field, descending }) => `${sortColumn(field).name} ${descending ? "DESC" : "ASC"}`)
    .join(", ");
}

function testSql(test: Test, parameters: Cell[]): string {
  const chain = chainOf(test.field);
  const list = chain.find(({ isList }) => isList);
  if (list !== undefined) return listSql(test, chain.slice(chain.indexOf(list)), parameters);

  const { name: column, write } = sortColumn(test.field);
  if ("parts" in test) return globSql(column, test.parts, parameters);
  if (!("value" in test)) return `${column} IS ${test.op === "present" ? "NOT NULL" : "NULL"}`;
  parameters.push(write(test.value, test.field));
  return `${column} ${test.op} ?`;
}

/** Walks into the JSON of a list, along `chain`, and asks whether some item passes. */
function listSql(test: Test, chain: readonly Field[], parameters: Cell[]): string {
  const sources: string[] = [];
  let holder = "";
  let path = "$";
  for (const field of chain) {
    if (holder === "") holder = fieldKey(field);
    else path += `."${field.desc.number}"`;
    if (!field.isList) continue;
    const alias = `item${sources.length}`;
    sources.push(`json_each(${holder}, '${path}') AS ${alias}`);
    holder = `${alias}.value`;
    path = "$";
  }

  const value = path === "$" ? holder : `json_extract(${holder}, '${path}')`;
  let condition = path === "$" ? "TRUE" : `json_type(${holder}, '${path}') IS NOT NULL`;
  if ("parts" in test) condition = globSql(value, test.parts, parameters);
  if ("value" in test) condition = itemEqualsSql(value, test, parameters);
  const exists = `EXISTS (SELECT 1 FROM ${sources.join(", ")} WHERE ${condition})`;
  return test.op === "absent" ? `NOT ${exists}` : exists;
}

function itemEqualsSql(
  item: string,
  { field, value }: Extract<Test, { value: unknown }>,
  parameters: Cell[],
): string {
  if (field.type.kind === "decimal") {
    parameters.push(decimalKey(value as string));
    return `decimal_key(${item}) = ?`;
  }
  // Both sides go through SQLite's JSON parser, so both round a double the same way.
  parameters.push(JSON.stringify(encodeItem(value, field)));
  return `${item} = json_extract(?, '$')`;
}

/** GLOB, unlike LIKE, is case-sensitive. Its own special characters are made literal by brackets. */
function globSql(text: string, parts: readonly string[], parameters: Cell[]): string {
  parameters.push(parts.map((part) => part.replace(/[*?[]/g, "[$&]")).join("*"));
  return `${text} GLOB ?`;
}
