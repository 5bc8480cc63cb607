import { BSONRegExp, type Document } from "mongodb";
import type { Comparison, Filter, SortKey } from "../query.ts";
import { bsonOf, keyOf } from "./documents.ts";

const operators = { "=": "$eq", "<": "$lt", "<=": "$lte", ">": "$gt", ">=": "$gte" } as const;
const nothing = { _id: { $in: [] } };

/** A filter as a query. A value always stands behind an operator, so that it is never read as one. */
export function queryOf(filter: Filter): Document {
  switch (filter.op) {
    case "and":
    case "or": {
      const operands = filter.operands.map(queryOf);
      if (operands.length > 1) return { [`$${filter.op}`]: operands };
      return operands[0] ?? (filter.op === "and" ? {} : nothing);
    }
    case "not":
      return { $nor: [queryOf(filter.operand)] };
    case "present":
      return { [keyOf(filter.field)]: { $ne: null } };
    case "absent":
      return { [keyOf(filter.field)]: { $eq: null } };
    case "matches":
      return { [keyOf(filter.field)]: { $regex: patternOf(filter.parts) } };
    default: {
      const [key, value] = [keyOf(filter.field), bsonOf(filter.value, filter.field)];
      const comparison = { [key]: { [operators[filter.op]]: value } };
      return filter.field.type.kind === "real" ? withNaN(comparison, key, filter.op, value) : comparison;
    }
  }
}

/** NaN is stored as text, and a comparison only ever matches values of its own type. */
function withNaN(comparison: Document, key: string, op: Comparison, value: unknown): Document {
  if (value === "NaN")
    return op.startsWith("<") ? { $or: [comparison, { [key]: { $type: "number" } }] } : comparison;
  if (!op.startsWith(">")) return comparison;
  // Unlike an $or, this is one scan of an index.
  return { [key]: { $not: { [op === ">" ? "$lte" : "$lt"]: value }, $ne: null } };
}

/** Each inner part is taken at its first place and never given back, so that matching cannot backtrack. */
function patternOf(parts: readonly string[]): BSONRegExp {
  const [first, ...inner] = parts.map((part) => part.replace(/[\\^$.|?*+()[\]{}]/g, "\\$&"));
  const last = inner.pop();
  const middle = inner.filter((part) => part !== "").map((part) => `(?>.*?${part})`);
  return new BSONRegExp(`\\A${first}${middle.join("")}${last ? `.*${last}\\z` : ""}`, "s");
}

export function sortOf(order: readonly SortKey[]): Map<string, 1 | -1> {
  return new Map(order.map(({ field, descending }) => [keyOf(field), descending ? -1 : 1]));
}
