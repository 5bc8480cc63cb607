import { join } from "node:path";
import { describe, inject } from "vitest";
import { programFolder, type ServerKind } from "./database-servers.ts";
import { tempDir } from "./files.ts";
import { describeUnless } from "./tools.ts";

export type StoreKind = "SQLite" | ServerKind;

/** DIECAST_TEST_STORES=sqlite,mongodb runs the suites on those stores alone. */
const chosen = process.env.DIECAST_TEST_STORES?.toLowerCase().split(",");

/** The `--datastore` value of an empty store. */
export async function newDatastore(kind: StoreKind) {
  if (kind === "SQLite") return join(tempDir(), "test.db");
  const response = await fetch(`${inject("databaseDesk")}/${kind}`, { headers: { connection: "close" } });
  if (!response.ok) throw new Error(await response.text());
  return response.text();
}

/** A suite that needs these stores. Without one's server it is skipped by name; under CI=true it fails. */
export function describeWithStores(kinds: StoreKind[], title: string, suite: () => void) {
  if (chosen && !kinds.every((kind) => chosen.includes(kind.toLowerCase())))
    return describe.skip(title, suite);
  const missing = kinds.filter((kind) => kind !== "SQLite" && programFolder(kind) === undefined);
  return describeUnless(missing, title, suite);
}

/** Runs a suite once on each kind of store. `newDatastore` gives the `--datastore` value of an empty one. */
export function describeOnEachStore(
  title: string,
  suite: (newDatastore: () => Promise<string>, kind: StoreKind) => void,
) {
  for (const kind of ["SQLite", "PostgreSQL", "MongoDB"] as const) {
    describeWithStores([kind], `${title}, on ${kind}`, () => suite(() => newDatastore(kind), kind));
  }
}
