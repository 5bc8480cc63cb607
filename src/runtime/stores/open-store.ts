import { InputError } from "../../input/input-error.ts";
import { openSqliteStore } from "./sqlite/sqlite-store.ts";
import type { Store } from "./store.ts";

/** Opens the store that a `--datastore` value names. */
export async function openStore(datastore: string): Promise<Store> {
  // Only the scheme is shown: the rest of a URL may hold a password.
  const scheme = /^([a-z][\w+.-]+):\/\//i.exec(datastore)?.[1];
  if (scheme !== undefined) {
    throw new InputError(`datastore: ${scheme}:// is not supported. Give the path of a SQLite file.`);
  }
  return openSqliteStore(datastore);
}
