/** Every change to a project's folder goes through a journal, which can take all of them back. */
import * as fs from "node:fs";
import { dirname, join, posix, relative } from "node:path";
import { fileError } from "../../input/file-error.ts";
import { onInterrupt } from "../interrupt.ts";
import { pathProblem } from "../paths.ts";
import type { PlannedEntry, PlannedFile } from "../template.ts";
import { locateInside } from "../template-files.ts";
import { backUp } from "./backup.ts";

export interface Journal {
  /** Real and absolute. It exists. */
  readonly root: string;
  /** Writes entries whose paths have been checked. A file or link in their place is replaced, never followed. */
  write(entries: readonly PlannedEntry[]): void;
  /** Removes a file or link, and the folders that this leaves empty. */
  remove(path: string): void;
  /** Copies the folder aside, ahead of a script whose changes the journal cannot see. */
  backUp(): void;
}

type Undo = () => void;

/** Runs `work` on the folder `root`. If it throws, or on Ctrl-C, the place is left as it was. */
export async function allOrNothing<Result>(
  root: string,
  work: (journal: Journal) => Promise<Result>,
): Promise<Result> {
  const undos: Undo[] = [];
  const discards: Undo[] = [];
  const rollBack = (): void => {
    for (const undo of undos.splice(0).reverse()) undo();
  };
  const forget = onInterrupt(rollBack);
  try {
    const isNew = !fs.existsSync(root);
    attempt(root, () => makeRoot(root, undos));
    // Removing a new root takes back everything, so nothing more need be noted.
    const result = await work(openJournal(fs.realpathSync.native(root), isNew ? undefined : undos, discards));
    for (const discard of discards) discard();
    return result;
  } catch (error) {
    rollBack();
    throw error;
  } finally {
    forget();
  }
}

function makeRoot(root: string, undos: Undo[], isRoot = true): void {
  if (fs.existsSync(root)) return;
  makeRoot(dirname(root), undos, false);
  fs.mkdirSync(root);
  undos.push(() => (isRoot ? fs.rmSync(root, { recursive: true, force: true }) : removeIfEmpty(root)));
}

function openJournal(root: string, outerUndos: Undo[] | undefined, discards: Undo[]): Journal {
  let undos = outerUndos;

  /** Makes the folder `path`, or makes sure that what is there is a folder of the project. */
  function enter(path: string, entered: Set<string>): void {
    if (path === "." || entered.has(path)) return;
    enter(posix.dirname(path), entered);
    const location = join(root, path);
    const stats = fs.lstatSync(location, { throwIfNoEntry: false });
    if (stats === undefined) {
      fs.mkdirSync(location);
      undos?.push(() => removeIfEmpty(location));
    } else if (stats.isSymbolicLink()) {
      const real = locateInside(root, path);
      if (real === undefined || pathProblem(relative(root, real)))
        throw new Error(`${path} links out of the project`);
    } else if (!stats.isDirectory()) {
      throw new Error(`${path} is a file, where a folder is needed`);
    }
    entered.add(path);
  }

  function vacate(location: string): void {
    const stats = fs.lstatSync(location, { throwIfNoEntry: false });
    if (stats === undefined) return;
    if (stats.isDirectory()) throw new Error("a folder is in the way");
    const restore = undos && restorer(location, stats);
    fs.unlinkSync(location);
    if (restore) undos?.push(restore);
  }

  function writeEntry(entry: PlannedEntry, entered: Set<string>): void {
    enter(entry.kind === "folder" ? entry.path : posix.dirname(entry.path), entered);
    if (entry.kind === "folder") return;
    const location = join(root, entry.path);
    vacate(location);
    undos?.push(() => fs.rmSync(location, { force: true }));
    if (entry.kind === "link") fs.symlinkSync(entry.target, location);
    else createFile(location, entry);
  }

  return {
    root,
    write(entries): void {
      const entered = new Set<string>();
      for (const entry of entries) attempt(join(root, entry.path), () => writeEntry(entry, entered));
      for (const entry of entries) {
        if (entry.kind !== "folder" || entry.mode === undefined) continue;
        const location = join(root, entry.path);
        const before = fs.statSync(location).mode;
        // A folder that its owner cannot write to could be neither updated nor taken back.
        fs.chmodSync(location, entry.mode | 0o700);
        undos?.push(() => fs.chmodSync(location, before));
      }
    },
    remove(path): void {
      attempt(join(root, path), () => {
        enter(posix.dirname(path), new Set());
        vacate(join(root, path));
        for (let above = posix.dirname(path); above !== "."; above = posix.dirname(above)) {
          const location = join(root, above);
          if (removeIfEmpty(location)) undos?.push(() => fs.mkdirSync(location));
        }
      });
    },
    backUp(): void {
      if (undos === undefined) return;
      const { restore, discard } = backUp(root);
      undos.push(restore);
      discards.push(discard);
      undos = undefined;
    },
  };
}

function createFile(location: string, { content, mode }: Pick<PlannedFile, "content" | "mode">): void {
  const file = fs.openSync(location, "wx", mode);
  try {
    fs.writeFileSync(file, content);
    fs.fchmodSync(file, mode);
  } finally {
    fs.closeSync(file);
  }
}

/** How to put back the file or link that is now at `location`. */
function restorer(location: string, stats: fs.Stats): Undo {
  if (stats.isSymbolicLink()) {
    const target = fs.readlinkSync(location);
    return () => fs.symlinkSync(target, location);
  }
  if (!stats.isFile()) throw new Error("a special file is in the way");
  const content = fs.readFileSync(location);
  return () => {
    createFile(location, { content, mode: stats.mode });
    fs.utimesSync(location, stats.atime, stats.mtime);
  };
}

function removeIfEmpty(folder: string): boolean {
  try {
    fs.rmdirSync(folder);
    return true;
  } catch {
    return false;
  }
}

function attempt(location: string, change: () => void): void {
  try {
    change();
  } catch (cause) {
    throw fileError(location, "write", cause);
  }
}
