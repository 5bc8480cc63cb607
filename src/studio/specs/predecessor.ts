import type { StoredSpec } from "../../runtime/gen/diecast/studio_pb.ts";
import type { Change } from "../../runtime/stores/store.ts";
import type { SpecDocument } from "../wire.ts";
import { documentId } from "./check-document.ts";
import { type Host, load } from "./host.ts";

const allowance = { count: 100, bytes: 8 * 1024 * 1024 };

/** The deleted spec whose records a new one would take over, and so whose field numbers it must go by. */
export async function predecessorOf(host: Host, document: SpecDocument): Promise<StoredSpec | undefined> {
  const id = documentId(document);
  let last: Change | undefined;
  for (let hasMore = /^[\w.]{1,300}$/.test(id); hasMore; ) {
    const { items, more } = await host.specs.collection.history(id, last?.cursor, allowance);
    last = items.at(-1) ?? last;
    hasMore = more;
  }
  const deleted = last?.action === "delete" ? (last.record as StoredSpec) : undefined;
  if (deleted === undefined || deleted.name !== document.name) return undefined;
  try {
    const [plan] = await host.store.plan([load(deleted).model]);
    return plan?.isNew ? undefined : deleted;
  } catch {
    // It may have been deleted for being unreadable. The datastore still refuses numbers that do not fit.
    return undefined;
  }
}
