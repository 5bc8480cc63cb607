import { lstatSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { InputError } from "../input/input-error.ts";
import { describeFileError } from "../input/read-text.ts";

/** The absolute path, which must lie in the workspace once every link in both is followed. */
export function insideWorkspace(workspace: string, path: string): string {
  const target = resolve(workspace, path);
  const way = relative(realPath(workspace), realPath(target));
  if (way === ".." || way.startsWith(`..${sep}`) || isAbsolute(way))
    throw new InputError(`${path} is outside the workspace. The studio writes only under ${workspace}.`);
  return target;
}

/** Follows links as far as the path exists. */
function realPath(path: string): string {
  try {
    const exists = lstatSync(path, { throwIfNoEntry: false }) !== undefined;
    if (exists || dirname(path) === path) return realpathSync.native(path);
  } catch (cause) {
    throw new InputError(`${path}: cannot write here: ${describeFileError(cause)}.`, { cause });
  }
  return join(realPath(dirname(path)), basename(path));
}
