import type { Field } from "../../schema/model.ts";
import type { Filter } from "../query.ts";

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function quoteText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** The part of a filter that is about one field. */
export type Test = Extract<Filter, { field: Field }>;

/** A filter as SQL, given how to write each test. */
export function filterSql(filter: Filter, testSql: (test: Test) => string): string {
  switch (filter.op) {
    case "and":
    case "or": {
      const operands = filter.operands.map((operand) => filterSql(operand, testSql));
      return filter.op === "and" ? join(operands, "AND", "TRUE") : join(operands, "OR", "FALSE");
    }
    case "not":
      // NOT would keep SQL's "unknown", and so drop records whose value is absent.
      return `((${filterSql(filter.operand, testSql)}) IS NOT TRUE)`;
    default:
      return testSql(filter);
  }
}

/** Joins in halves, because SQLite limits an expression's depth and a flat chain is as deep as it is long. */
function join(operands: readonly string[], operator: string, whenEmpty: string): string {
  if (operands.length <= 1) return operands[0] ?? whenEmpty;
  const middle = operands.length >> 1;
  const halves = [operands.slice(0, middle), operands.slice(middle)];
  return `(${halves.map((half) => join(half, operator, whenEmpty)).join(` ${operator} `)})`;
}
