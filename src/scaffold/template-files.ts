/** Reading a template's folder, without ever following a link out of it. */
import { isUtf8 } from "node:buffer";
import { cpSync, lstatSync, readdirSync, readFileSync, readlinkSync, realpathSync } from "node:fs";
import { basename, join } from "node:path";
import { unreadable } from "../input/file-error.ts";
import { isGitFolder, isInside } from "./paths.ts";
import type { PlannedEntry } from "./template.ts";

interface Located {
  readonly name: string;
  /** Relative to the root, with `/`. */
  readonly path: string;
  /** Absolute. */
  readonly location: string;
}

export type TemplateEntry =
  | (Located & { readonly kind: "file" | "folder"; readonly mode: number })
  | (Located & { readonly kind: "link"; readonly target: string });

/** What is directly in the folder `path` of `root`, sorted by name. Sockets and devices are left out. */
export function listFolder(root: string, path = ""): TemplateEntry[] {
  return readdirSync(join(root, path))
    .sort()
    .flatMap((name): TemplateEntry[] => {
      const at = { name, path: path === "" ? name : `${path}/${name}`, location: join(root, path, name) };
      const stats = lstatSync(at.location);
      if (stats.isSymbolicLink()) return [{ ...at, kind: "link", target: readlinkSync(at.location) }];
      if (!stats.isFile() && !stats.isDirectory()) return [];
      return [{ ...at, kind: stats.isFile() ? "file" : "folder", mode: stats.mode & 0o777 }];
    });
}

/** All that is below the folder `path` of `root`, each folder before what is in it. Git's own is left out. */
export function listTree(
  root: string,
  path = "",
  isLeftOut?: (entry: TemplateEntry) => boolean,
): TemplateEntry[] {
  return listFolder(root, path)
    .filter((entry) => !isGitFolder(entry.name) && !isLeftOut?.(entry))
    .flatMap((entry) =>
      entry.kind === "folder" ? [entry, ...listTree(root, entry.path, isLeftOut)] : [entry],
    );
}

/**
 * The real location of `path`, or undefined if it is missing or lies outside `root`, itself a real
 * path. Every read by name goes through here: a manifest, a hook, an include, a link's target.
 */
export function locateInside(root: string, path: string): string | undefined {
  try {
    const location = realpathSync.native(join(root, path));
    return isInside(root, location) ? location : undefined;
  } catch {
    return undefined;
  }
}

export function readEntry({ location, path }: Pick<Located, "location" | "path">): Buffer {
  try {
    return readFileSync(location);
  } catch (cause) {
    throw unreadable(path, cause);
  }
}

/** An entry as it is, for a plan. */
export function plannedCopy(entry: TemplateEntry): PlannedEntry {
  const { path } = entry;
  if (entry.kind === "link") return { kind: "link", path, target: entry.target };
  if (entry.kind === "folder") return { kind: "folder", path };
  return { kind: "file", path, content: readEntry(entry), mode: entry.mode };
}

/** A file's text, with its BOM and line ends. Undefined for all but UTF-8: copy those files as they are. */
export function templateText(bytes: Buffer): string | undefined {
  return isUtf8(bytes) && !bytes.includes(0) ? bytes.toString("utf8") : undefined;
}

/** Copies a template, under its own name, into `parent`, for a script that may change it. */
export function copyTemplate(folder: string, parent: string): string {
  const copy = join(parent, basename(folder));
  cpSync(folder, copy, { recursive: true, verbatimSymlinks: true });
  return copy;
}
