import { createHash } from "node:crypto";
import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { type Fields, idOf, type Model, setValueIn, valueIn } from "../schema/model.ts";
import type { SortKey } from "../stores/query.ts";
import type { Slice } from "../stores/store.ts";
import { badPageToken } from "./page-token.ts";
import type { Records } from "./records.ts";

/** A token travels in a URL, so longer sort values stay behind and are looked up again. */
const maxInlineBytes = 2048;
const byValue = 0;
const byReference = 1;
const digestBytes = 16;

/** Where a page ended: the values that its last record was sorted by. */
export function writePosition(last: Fields, order: readonly SortKey[], model: Model): Uint8Array {
  const values = sortValues(last, order, model);
  if (values.length <= maxInlineBytes) return Buffer.concat([Uint8Array.of(byValue), values]);
  return Buffer.concat([Uint8Array.of(byReference), digest(values), Buffer.from(idOf(last))]);
}

/** A record that has the position's sort values. */
export async function readPosition(
  position: Buffer,
  order: readonly SortKey[],
  records: Records,
): Promise<Fields> {
  const { model, collection } = records;
  if (position[0] === byValue) return decode(position.subarray(1), order, model);

  // The record may have changed or gone since, but its history has every state it was in.
  const wanted = position.subarray(1, 1 + digestBytes);
  const id = position.subarray(1 + digestBytes).toString();
  let page: Slice<{ cursor: string; record: Fields }> | undefined;
  do {
    page = await collection.history(id, page?.items.at(-1)?.cursor, { count: 100, bytes: 1 << 24 });
    const found = page.items.find(({ record }) => digest(sortValues(record, order, model)).equals(wanted));
    if (found !== undefined) return found.record;
  } while (page.more);
  throw badPageToken();
}

function sortValues(record: Fields, order: readonly SortKey[], { desc }: Model): Uint8Array {
  const values = create(desc) as Fields;
  for (const { field } of order) setValueIn(values, field, valueIn(record, field));
  return toBinary(desc, values);
}

function decode(values: Uint8Array, order: readonly SortKey[], { desc }: Model): Fields {
  let record: Fields;
  try {
    record = fromBinary(desc, values) as Fields;
  } catch {
    throw badPageToken();
  }
  for (const { field } of order) {
    const value = valueIn(record, field);
    if (value !== undefined && field.type.flaw?.(value) !== undefined) throw badPageToken();
  }
  return record;
}

function digest(values: Uint8Array): Buffer {
  return createHash("sha256").update(values).digest().subarray(0, digestBytes);
}
