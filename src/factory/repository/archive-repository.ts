import { lstatSync, readdirSync, readFileSync } from "node:fs";
import { basename, join, sep } from "node:path";
import { type Zippable, zipSync } from "fflate";
import { withWorkspace } from "../../scaffold/workspace.ts";
import type { ApiData } from "../data/describe-api.ts";
import { createRepository, type RepositoryOptions } from "./create-repository.ts";

export type ElsewhereOptions = Omit<
  RepositoryOptions,
  "dir" | "outputDir" | "overwrite" | "dryRun" | "git" | "push"
>;

export interface Archive {
  /** The name of the one folder in it. */
  readonly name: string;
  readonly zip: Uint8Array;
  readonly api: ApiData;
}

/** Zip's code for Unix, with which it keeps modes. */
const unix = 3;

/** The repository as a zip, without `.git`. The same input gives the same bytes. */
export function archiveRepository(options: ElsewhereOptions): Promise<Archive> {
  return withWorkspace(options.warn, async (workspace) => {
    const { root, api } = await createRepository({
      ...options,
      outputDir: workspace.tempFolder(),
      git: false,
    });
    const name = basename(root);
    const entries: Zippable = {};
    for (const path of readdirSync(root, { recursive: true, encoding: "utf8" }).sort()) {
      const stats = lstatSync(join(root, path));
      const attributes = { os: unix, attrs: stats.mode << 16 };
      if (stats.isFile())
        entries[`${name}/${path.replaceAll(sep, "/")}`] = [readFileSync(join(root, path)), attributes];
    }
    return { name, api, zip: zipSync(entries, { mtime: new Date(2000, 0, 1) }) };
  });
}

/** Pushes the repository's first commit to `remote`, and leaves nothing on this machine. Returns the address. */
export function pushRepository(
  remote: string,
  options: ElsewhereOptions,
): Promise<{ address: string; api: ApiData }> {
  return withWorkspace(options.warn, async (workspace) => {
    const { pushedTo = remote, api } = await createRepository({
      ...options,
      outputDir: workspace.tempFolder(),
      push: remote,
    });
    return { address: pushedTo, api };
  });
}
