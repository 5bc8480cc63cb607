import { InputError } from "../../input/input-error.ts";
import type { Reading } from "../reading.ts";
import type { Collection } from "../service/collection.ts";
import { infoField, type RemoteField } from "../service/remote-model.ts";
import { type UniqueSet, uniqueSets } from "./identity.ts";
import type { Binding } from "./match-columns.ts";

export interface Target {
  readonly collection: Collection;
  readonly sets: readonly UniqueSet[];
  /** The fields that the file has columns for, but for the id and `record_info`. An upsert keeps the others. */
  readonly fields: readonly RemoteField[];
  readonly upsert: boolean;
}

/** Where a file's rows go. Refuses an import that the service, or the file's columns, cannot support. */
export function targetOf(
  collection: Collection,
  bindings: readonly Binding[],
  { upsert = false, onNotice }: Pick<Reading, "onNotice"> & { readonly upsert?: boolean },
  canRead: boolean,
): Target {
  const bound = bindings.map(({ field }) => field);
  const sets = uniqueSets(collection.fields);
  const isNamed = sets.some(({ fields }) =>
    fields.some(({ steps }) => bound.some((it) => it.steps[0] === steps[0])),
  );
  if (!collection.offers[upsert ? "update" : "create"])
    throw new InputError(
      `The service has ${upsert ? "update" : "create"} turned off for ${collection.plural}.`,
    );
  if (upsert && !canRead)
    throw new InputError(
      `--upsert must read ${collection.plural} as well as write them, and this service or token does not allow that.`,
    );
  if (upsert && !isNamed && bound.length > 0)
    throw new InputError(
      "--upsert finds records by their id or key, and the file has a column for neither. Add one.",
    );
  if (!canRead && isNamed)
    onNotice?.(
      `The stored ${collection.plural} cannot be read, so a clash with one shows only as its row is written.`,
    );
  return {
    collection,
    sets,
    upsert,
    fields: bound.filter(({ steps }) => steps[0] !== infoField && steps[0] !== "id"),
  };
}
