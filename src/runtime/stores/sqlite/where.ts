import { decimalKey } from "../../schema/decimal.ts";
import { chainOf, type Field } from "../../schema/model.ts";
import type { Filter, SortKey } from "../query.ts";
import { columnName, sortCell, sortColumn } from "./columns.ts";
import type { Cell } from "./database.ts";
import { encodeItem } from "./json-cells.ts";

type Test = Extract<Filter, { field: Field }>;

/** A filter as SQL. Values never enter the text: they are appended to `parameters`. */
export function whereSql(filter: Filter, parameters: Cell[]): string {
  switch (filter.op) {
    case "and":
    case "or": {
      const operands = filter.operands.map((operand) => whereSql(operand, parameters));
      return filter.op === "and" ? join(operands, "AND", "TRUE") : join(operands, "OR", "FALSE");
    }
    case "not":
      // NOT would keep SQL's "unknown", and so drop records whose value is absent.
      return `(${whereSql(filter.operand, parameters)}) IS NOT TRUE`;
    default:
      return testSql(filter, parameters);
  }
}

export function orderSql(order: readonly SortKey[]): string {
  return order
    .map(({ field, descending }) => `${sortColumn(field)} ${descending ? "DESC" : "ASC"}`)
    .join(", ");
}

/** Joins in halves, because SQLite limits an expression's depth and a flat chain is as deep as it is long. */
function join(operands: readonly string[], operator: string, whenEmpty: string): string {
  if (operands.length <= 1) return operands[0] ?? whenEmpty;
  const middle = operands.length >> 1;
  const halves = [operands.slice(0, middle), operands.slice(middle)];
  return `(${halves.map((half) => join(half, operator, whenEmpty)).join(` ${operator} `)})`;
}

function testSql(test: Test, parameters: Cell[]): string {
  const chain = chainOf(test.field);
  const list = chain.find(({ isList }) => isList);
  if (list !== undefined) return listSql(test, chain.slice(chain.indexOf(list)), parameters);

  const column = sortColumn(test.field);
  if ("parts" in test) return globSql(column, test.parts, parameters);
  if (!("value" in test)) return `${column} IS ${test.op === "present" ? "NOT NULL" : "NULL"}`;
  parameters.push(sortCell(test.field, test.value));
  return `${column} ${test.op} ?`;
}

/** Walks into the JSON of a list, along `chain`, and asks whether some item passes. */
function listSql(test: Test, chain: readonly Field[], parameters: Cell[]): string {
  const sources: string[] = [];
  let holder = "";
  let path = "$";
  for (const field of chain) {
    if (holder === "") holder = columnName(field);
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
