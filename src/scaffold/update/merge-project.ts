import { lstatSync, readdirSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { asBytes, type BaseFile } from "../record/base.ts";
import { readProjectFile } from "../write/project-file.ts";
import type { Volatile } from "./find-volatile.ts";
import { type Change, dropFile, mergeFile } from "./merge-file.ts";

export interface Merge {
  readonly root: string;
  readonly base: ReadonlyMap<string, BaseFile>;
  readonly theirs: Volatile;
  /** The secrets given for this update. */
  readonly secrets: readonly string[];
  isLeftAlone(path: string): boolean;
}

/** Works out every change, by path, and writes none. */
export async function mergeProject(merge: Merge, scratch: string): Promise<Change[]> {
  const { root, base, theirs, isLeftAlone } = merge;
  const changes = [...base]
    .filter(([path]) => !theirs.files.has(path) && !isLeftAlone(path))
    .flatMap(([path, file]) => dropFile(path, file, readProjectFile(root, path)) ?? []);
  const removed = changes.filter(({ action }) => action === "removed").map(({ path }) => path);

  for (const [path, file] of theirs.files) {
    if (isLeftAlone(path)) continue;
    const found = readProjectFile(root, path);
    const versions = {
      base: base.get(path),
      ours: found === "blocked" && isCleared(root, path, removed) ? undefined : found,
      theirs: file,
      shapes: theirs.shapes.get(path) ?? new Map(),
      isVolatile: theirs.wholes.has(path),
      secrets: merge.secrets.map(asBytes),
    };
    const change = await mergeFile(versions, scratch);
    if (change !== undefined) changes.push(change);
  }
  return changes.sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** Whether what blocks `path` is on its way out, as when the template turns a file into a folder, or back. */
function isCleared(root: string, path: string, removed: readonly string[]): boolean {
  if (removed.some((gone) => path.startsWith(`${gone}/`))) return true;
  const folder = join(root, path);
  if (!removed.some((gone) => gone.startsWith(`${path}/`)) || !lstatSync(folder).isDirectory()) return false;
  return readdirSync(folder, { recursive: true, withFileTypes: true }).every((entry) => {
    const inside = relative(root, join(entry.parentPath, entry.name)).replaceAll(sep, "/");
    return removed.some((gone) => gone === inside || gone.startsWith(`${inside}/`));
  });
}
