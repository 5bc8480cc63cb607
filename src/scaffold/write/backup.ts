import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describeFileError, fileError } from "../../input/file-error.ts";
import { InputError } from "../../input/input-error.ts";
import { makeFolder } from "../../input/make-folder.ts";
import { listFolder, type TemplateEntry } from "../template-files.ts";

export interface Backup {
  /** Makes the folder what it was, and discards the copy. */
  restore(): void;
  discard(): void;
}

export function backUp(root: string): Backup {
  const holder = fs.mkdtempSync(join(tmpdir(), "diecast-backup-"));
  const copy = join(holder, "project");
  const discard = (): void => fs.rmSync(holder, { recursive: true, force: true });
  try {
    mirror(root, copy);
  } catch (cause) {
    discard();
    throw fileError(root, "back up the folder for the hooks", cause);
  }

  function restore(): void {
    try {
      mirror(copy, root);
    } catch (cause) {
      const reason = describeFileError(cause);
      throw new InputError(`${root}: cannot restore the folder: ${reason}. Its files are safe in ${copy}.`, {
        cause,
      });
    }
    discard();
  }
  return { restore, discard };
}

/** Makes the folder `to` the same as `from`. What is the same already is not touched. */
function mirror(from: string, to: string): void {
  makeFolder(to);
  const missing = new Map(listFolder(from).map((entry) => [entry.name, entry]));
  for (const present of listFolder(to)) {
    const wanted = missing.get(present.name);
    if (wanted?.kind === "folder" && present.kind === "folder") continue;
    if (wanted !== undefined && isSame(wanted, present)) missing.delete(present.name);
    else fs.rmSync(present.location, { recursive: true, force: true });
  }

  for (const entry of missing.values()) {
    const location = join(to, entry.name);
    if (entry.kind === "link") {
      fs.symlinkSync(entry.target, location);
      continue;
    }
    if (entry.kind === "folder") mirror(entry.location, location);
    else fs.copyFileSync(entry.location, location, fs.constants.COPYFILE_FICLONE);
    const { atime, mtime } = fs.statSync(entry.location);
    fs.chmodSync(location, entry.mode);
    fs.utimesSync(location, atime, mtime);
  }
}

function isSame(a: TemplateEntry, b: TemplateEntry): boolean {
  if (a.kind === "link" || b.kind === "link")
    return a.kind === "link" && b.kind === "link" && a.target === b.target;
  return (
    a.kind === b.kind && a.mode === b.mode && fs.readFileSync(a.location).equals(fs.readFileSync(b.location))
  );
}
