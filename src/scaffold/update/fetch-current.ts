import { existsSync } from "node:fs";
import { isAbsolute } from "node:path";
import { InputError } from "../../input/input-error.ts";
import { type FetchedSource, fetchSource, type Origin } from "../sources/fetch-source.ts";
import type { Workspace } from "../workspace.ts";
import type { UpdateOptions } from "./update.ts";

/** The version of the template to update to: where the record says, unless the user says otherwise. */
export async function fetchCurrent(
  recorded: Origin,
  options: UpdateOptions,
  workspace: Workspace,
): Promise<FetchedSource> {
  const { source, ref, directory, offline, trust, dryRun } = options;
  if (source === undefined && isAbsolute(recorded.source) && !existsSync(recorded.source)) {
    throw new InputError(
      `The template ${recorded.source} is not on this machine. Say where it is with --template.`,
    );
  }
  // A new source is given whole: the old ref and folder need not exist in it.
  const origin: Origin = source === undefined ? recorded : { source };
  const wanted = { source: origin.source, ref: ref ?? origin.ref, directory: directory ?? origin.directory };
  const fetched = await fetchSource({ ...wanted, offline, trust }, workspace);

  if (fetched.stale && dryRun) {
    throw new InputError(
      "The template may have changed since it was cached. Pass --offline to compare with that copy.",
    );
  }
  // A cache that lacks the project's own commit is older than the project, and would take it backwards.
  if ((fetched.stale || offline) && origin.commit !== undefined) {
    await fetchSource({ ...origin, ref: origin.commit, offline: true }, workspace).catch((cause) => {
      throw new InputError(
        `The cached copy of ${origin.source} is older than the project. Update when online.`,
        { cause },
      );
    });
  }
  return fetched;
}
