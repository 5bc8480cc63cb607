import { create } from "@bufbuild/protobuf";
import type { Records } from "../../records/records.ts";
import type { Fields } from "../../schema/model.ts";
import { allOf, type Filter } from "../../stores/query.ts";
import type { Page, Paging, Query } from "./collection.ts";
import { type Envelope, valuesOf } from "./envelope.ts";
import { readPage } from "./read-pages.ts";

/** A page of the messages in `scope`. Filters and orders name the message's fields, and not the envelope's. */
export async function listMessages(
  records: Records,
  envelope: Envelope,
  scope: Filter,
  query: Query & Paging,
): Promise<Page<Fields>> {
  const model = { ...records.model, fields: [...envelope.columns.keys()] };
  const page = await readPage({ ...records, model }, query, (filter) =>
    allOf(scope, widen(filter, envelope)),
  );
  return { ...page, items: page.items.map(envelope.open) };
}

/**
 * A message that was stored before a field existed reads as that field's zero, but its column is empty.
 * A filter such as `read = false` must find it.
 */
function widen(filter: Filter, envelope: Envelope): Filter {
  if ("operands" in filter) return { ...filter, operands: filter.operands.map((it) => widen(it, envelope)) };
  if (filter.op === "not") return { op: "not", operand: widen(filter.operand, envelope) };
  const field = filter.op === "=" ? envelope.columns.get(filter.field) : undefined;
  if (field === undefined || filter.op !== "=") return filter;
  const [zero] = valuesOf(create(field.parent) as Fields, field);
  return zero === filter.value
    ? { op: "or", operands: [filter, { op: "absent", field: filter.field }] }
    : filter;
}
