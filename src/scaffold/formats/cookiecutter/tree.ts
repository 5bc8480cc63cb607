/** A template's files. Cookiecutter reads through links, and so do we, but never out of the source. */
import { spawnSync } from "node:child_process";
import { cpSync, realpathSync, statSync, unlinkSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { InputError } from "../../../input/input-error.ts";
import { decodeText } from "../../../input/read-text.ts";
import type { Syntax } from "../../languages/jinja/syntax/syntax.ts";
import { isGitFolder, isInside } from "../../paths.ts";
import type { Script } from "../../template.ts";
import { copyTemplate, listFolder, readEntry } from "../../template-files.ts";
import { cookiecutterManifest } from "../markers.ts";

export interface Tree {
  /** Where `cookiecutter.json` is. */
  readonly folder: string;
  /** The repository or archive around it. Its templates may share files by linking to them. */
  readonly root: string;
  warn(message: string): void;
}

export interface Found {
  readonly kind: "file" | "folder";
  /** Real and absolute. */
  readonly location: string;
  readonly mode: number;
}

/** What is at the absolute `path`, through any links. Nothing if it is missing or may not be read. */
export function follow(tree: Tree, path: string): Found | undefined {
  let location: string;
  try {
    location = realpathSync.native(path);
  } catch {
    return undefined;
  }
  if (relative(tree.root, location).split(sep).some(isGitFolder)) return undefined;
  if (!isInside(tree.root, location) && !isCommittedWith(tree, location)) {
    tree.warn(
      "The template links to files outside it, which are not read. If they belong to it, give the " +
        "folder that holds them all as the source, and name the template with --directory.",
    );
    return undefined;
  }
  const stats = statSync(location);
  if (!stats.isFile() && !stats.isDirectory()) return undefined;
  return { kind: stats.isFile() ? "file" : "folder", location, mode: stats.mode & 0o777 };
}

/** Someone who has cloned a repository may name a template in it by its own path. */
function isCommittedWith({ folder, root }: Tree, location: string): boolean {
  const paths = [join(folder, cookiecutterManifest), location];
  const args = ["--literal-pathspecs", "ls-files", "--error-unmatch", "--", ...paths];
  // Above the source, so that git takes no settings from it.
  return spawnSync("git", args, { cwd: dirname(root), stdio: "ignore" }).status === 0;
}

/** Copies the source into `parent`. A link to something committed beside it becomes a copy of that. */
export function copyTree(tree: Tree, parent: string): Tree {
  const root = copyTemplate(tree.root, parent);
  const inCopy = (location: string): string => join(root, relative(tree.root, location));
  const copyLinked = (folder: string): void => {
    for (const { kind, location, name } of listFolder(folder)) {
      if (kind === "folder" && !isGitFolder(name)) copyLinked(location);
      const found = kind === "link" ? follow(tree, location) : undefined;
      if (!found || isInside(tree.root, found.location)) continue;
      unlinkSync(inCopy(location));
      cpSync(found.location, inCopy(location), { recursive: true, verbatimSymlinks: true });
    }
  };
  copyLinked(tree.folder);
  return { ...tree, root, folder: inCopy(tree.folder) };
}

/** `name` is what a message calls the file. */
export function readFound({ location }: Found, name: string): Buffer {
  return readEntry({ location, path: name });
}

/** The script at `name` in the template, if there is one. */
export function readScript(tree: Tree, name: string): Script | undefined {
  const found = follow(tree, join(tree.folder, name));
  return found?.kind === "file" ? { name, source: decodeText(readFound(found, name), name) } : undefined;
}

/** The names in the template's folder `path`, which need not exist. */
export function namesIn(tree: Tree, path: string): string[] {
  const found = follow(tree, join(tree.folder, path));
  return found?.kind === "folder" ? listFolder(found.location).map(({ name }) => name) : [];
}

/** The folder that becomes the project, such as `{{ cookiecutter.slug }}`. */
export interface ProjectFolder {
  readonly name: string;
  readonly location: string;
}

export function findProjectFolder(tree: Tree, syntax: Syntax): ProjectFolder {
  const { variable_start_string: open, variable_end_string: close } = syntax;
  for (const name of namesIn(tree, ".")) {
    if (!["cookiecutter", open, close].every((part) => name.includes(part))) continue;
    const found = follow(tree, join(tree.folder, name));
    if (found?.kind === "folder") return { name, location: found.location };
  }
  throw new InputError(
    `The template has no folder for the project. Beside cookiecutter.json, add one named like "${open} cookiecutter.name ${close}".`,
  );
}
