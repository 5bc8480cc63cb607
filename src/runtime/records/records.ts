import type { Limits } from "../schema/limits.ts";
import type { Model } from "../schema/model.ts";
import type { Collection } from "../stores/store.ts";

/** One model's records: what every operation of this layer works on. */
export interface Records {
  readonly model: Model;
  readonly collection: Collection;
  readonly limits: Limits;
}
