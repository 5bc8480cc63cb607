import type { Limits } from "../schema/limits.ts";
import type { Model } from "../schema/model.ts";
import type { Collection, Store } from "../stores/store.ts";
import { Feed } from "./feed.ts";

/** One model's records: what every operation of this layer works on. */
export interface Records {
  readonly model: Model;
  readonly collection: Collection;
  readonly limits: Limits;
  readonly feed: Feed;
  /** Throws if nobody waits for a write any more. It is asked at the last moment, inside the transaction. */
  readonly checkWanted?: () => void;
}

export function openRecords(model: Model, store: Store, limits: Limits): Records {
  const collection = store.collection(model);
  return { model, collection, limits, feed: new Feed(collection) };
}
