// The responses that carry most of a service's traffic, put together from bytes.
import type { DescMessage } from "@bufbuild/protobuf";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import type { Page } from "../records/read.ts";
import type { Action, Change } from "../stores/store.ts";
import { Encoded } from "./encoded.ts";

/** Retrieve's response. Its field numbers are the same for every model. */
export function retrieved(requestId: string, { items, nextPageToken, totalSize }: Page<Uint8Array>): Encoded {
  const writer = new BinaryWriter().tag(1, WireType.LengthDelimited).string(requestId);
  for (const record of items) writer.tag(2, WireType.LengthDelimited).bytes(record);
  if (nextPageToken !== "") writer.tag(3, WireType.LengthDelimited).string(nextPageToken);
  if (totalSize !== undefined) writer.tag(4, WireType.Varint).int32(totalSize);
  return new Encoded(writer.finish());
}

/** The numbers of a change entry's `Action` enum. */
const actionNumbers: Record<Action, number> = { create: 1, update: 2, delete: 3 };

export function changeEntry(change: Change): object {
  return { ...change, action: actionNumbers[change.action] };
}

/** Watchers that keep up are all given the same changes, so each is encoded once. */
const entries = new WeakMap<Change, Encoded>();

export async function* changeEntries(
  desc: DescMessage,
  changes: AsyncIterable<Change>,
): AsyncIterable<Encoded> {
  for await (const change of changes) {
    if (!entries.has(change)) entries.set(change, Encoded.of(desc, changeEntry(change)));
    yield entries.get(change) as Encoded;
  }
}
