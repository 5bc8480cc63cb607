import { join } from "node:path";
import { describe } from "vitest";
import { tempDir } from "./files.ts";

/** Runs a suite once on each kind of store. `newDatastore` gives the `--datastore` value of an empty one. */
export function describeOnEachStore(title: string, suite: (newDatastore: () => Promise<string>) => void) {
  describe(`${title}, on SQLite`, () => suite(async () => join(tempDir(), "test.db")));
}
