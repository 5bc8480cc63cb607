import { chainOf, type Model } from "../schema/model.ts";
import { fieldError, quote } from "../schema/service-error.ts";
import type { SortKey } from "../stores/query.ts";
import { resolvePath } from "./resolve-path.ts";

const maxSortKeys = 16;

/**
 * Parses AIP-132's `order_by`. The order always ends in the id, so that it is total and a page can
 * resume from a key. The id runs the same way as the field before it, which lets one index serve both ways.
 */
export function parseOrder(text: string, model: Model): SortKey[] {
  const clauses = text.trim() === "" ? [] : text.split(",", maxSortKeys + 1);
  if (clauses.length > maxSortKeys) fail(`Names more fields than the limit of ${maxSortKeys}.`);

  const keys = clauses.map((clause) => parseClause(clause.trim(), model));
  const repeated = keys.find((key, index) => keys.findIndex(({ field }) => field === key.field) < index);
  if (repeated !== undefined) fail(`${repeated.field.path} is named twice.`);

  keys.push({ field: model.id, descending: keys.at(-1)?.descending ?? false });
  return keys.slice(0, keys.findIndex(({ field }) => field === model.id) + 1);
}

function parseClause(clause: string, model: Model): SortKey {
  const [, path, direction = "asc"] = /^(\w[\w.]*)(?:\s+(asc|desc))?$/i.exec(clause) ?? [];
  if (path === undefined)
    fail(`Cannot read ${quote(clause)}. Write fields and directions, as in "price desc, name".`);
  const field = resolvePath(model, path, fail);
  if (chainOf(field).some(({ isList }) => isList))
    fail(`${field.path} has many values in a record, so it has no order.`);
  if (field.type.kind === "object" || field.type.kind === "json") {
    fail(`${field.path} is of type ${field.type.name}, which has no order.`);
  }
  return { field, descending: direction.toLowerCase() === "desc" };
}

function fail(reason: string): never {
  throw fieldError("order_by", reason);
}
