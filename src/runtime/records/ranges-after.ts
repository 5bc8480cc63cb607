import { type Fields, valueIn } from "../schema/model.ts";
import { isIndexed } from "../schema/rules.ts";
import { allOf, type Filter, type SortKey } from "../stores/query.ts";

/**
 * The records that `order` puts after `last`, as filters to be read one after the other.
 *
 * For the order (a, id) they are "a is the same and id is greater", then "a is greater". Each is one
 * seek in an index, however deep the page lies; a database given their OR would scan from the start.
 * Without an index each would be a scan, so then they are joined.
 */
export function rangesAfter(last: Fields, order: readonly SortKey[]): Filter[] {
  const same: Filter[] = [];
  const ranges: Filter[] = [];
  for (const key of order) {
    const { field } = key;
    const value = valueIn(last, field);
    ranges.unshift(...beyond(key, value).map((range) => allOf(...same, range)));
    same.push(value === undefined ? { op: "absent", field } : { op: "=", field, value });
  }
  const isSeekable = order.length === 1 || order.slice(0, 1).some(({ field }) => isIndexed(field.rules));
  return isSeekable ? ranges : [{ op: "or", operands: ranges }];
}

/** What follows `value` in one field. Absent values are the least. */
function beyond({ field, descending }: SortKey, value: unknown): Filter[] {
  if (!descending) return [value === undefined ? { op: "present", field } : { op: ">", field, value }];
  if (value === undefined) return [];
  return [
    { op: "<", field, value },
    { op: "absent", field },
  ];
}
