/** The user's cache, for templates and for generators. */
import { existsSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { describeFileError } from "../input/file-error.ts";
import { InputError } from "../input/input-error.ts";
import { makeFolder } from "../input/make-folder.ts";
import { withWorkspace } from "./workspace.ts";

/** All that is here can be fetched again. */
export function cacheFolder(): string {
  const { DIECAST_HOME, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (DIECAST_HOME) return resolve(DIECAST_HOME, "cache");
  return join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), ".cache"), "diecast");
}

/** Has `make` create a file or a folder, which takes the place `path` in one step. No run ever sees half of it. */
export function fillCache(path: string, make: (draft: string) => Promise<unknown>): Promise<void> {
  return withWorkspace(undefined, async ({ defer }) => {
    const holder = makeHolder(path);
    defer(() => rmSync(holder, { recursive: true, force: true }));
    const draft = join(holder, "draft");
    await make(draft);
    try {
      renameSync(draft, path);
    } catch (error) {
      // Another run got there first, and its copy is as good.
      if (!existsSync(path)) throw error;
    }
  });
}

function makeHolder(path: string): string {
  try {
    makeFolder(dirname(path), 0o700);
    return mkdtempSync(`${path}.draft-`);
  } catch (cause) {
    const problem = `${cacheFolder()}: cannot write the cache: ${describeFileError(cause)}.`;
    throw new InputError(`${problem} Set DIECAST_HOME to another folder.`, { cause });
  }
}
