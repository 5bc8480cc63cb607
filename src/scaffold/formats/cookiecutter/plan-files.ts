/** Walks the project's folder in Cookiecutter's order: a folder's own files before the folders in it. */
import { readFileSync } from "node:fs";
import { InputError } from "../../../input/input-error.ts";
import { isTruthy, iterableOf } from "../../languages/jinja/python/iterate.ts";
import { repr, str } from "../../languages/jinja/python/repr.ts";
import { isGitFolder, isInside, renderedPath } from "../../paths.ts";
import type { PlannedEntry } from "../../template.ts";
import { listFolder, type TemplateEntry, templateText } from "../../template-files.ts";
import type { Engine } from "./engine.ts";
import { detectNewline, looksBinary } from "./file-kinds.ts";
import { matchesPattern } from "./patterns.ts";
import { type Found, follow, type ProjectFolder, type Tree } from "./tree.ts";
import type { Variables } from "./variables.ts";

/** One rendering of a template. */
export interface Run {
  readonly tree: Tree;
  readonly engine: Engine;
  readonly variables: Variables;
  warn(message: string): void;
}

interface Folder {
  readonly location: string;
  /** Its path in the template, from the project's folder on, and its path in the project. */
  readonly origin: string;
  readonly path: string;
  /** Set inside a folder that is copied as it is: the real locations of those around, to end a circle of links. */
  readonly copying?: readonly string[];
}

/** An entry of a folder, and what it is once links are followed. */
interface Member {
  readonly entry: TemplateEntry;
  readonly origin: string;
  readonly found: Found | undefined;
}

export async function planFiles({ name, location }: ProjectFolder, run: Run): Promise<PlannedEntry[]> {
  const planned: PlannedEntry[] = [];
  for await (const entry of planFolder({ location, origin: name, path: "" }, run)) planned.push(entry);
  return planned;
}

async function* planFolder(folder: Folder, run: Run): AsyncGenerator<PlannedEntry> {
  const members = listMembers(folder, run);
  const below: Folder[] = [];
  for (const member of members) {
    const { entry, origin, found } = member;
    const name = folder.copying ? entry.name : await renderName(member, run);
    const path = renderedPath(folder.path, name, origin);
    if (path === undefined) continue;
    const isCopied = folder.copying !== undefined || isCopyOnly(origin, run.variables);

    if (!found) {
      if (entry.kind === "link") yield { kind: "link", path, target: entry.target };
    } else if (found.kind === "file") {
      const bytes = readFileSync(found.location);
      yield {
        kind: "file",
        path,
        mode: found.mode,
        content: isCopied ? bytes : await renderFile(bytes, origin, run),
      };
    } else {
      const { location, mode } = found;
      yield { kind: "folder", path, mode: isCopied ? mode : undefined };
      const around = folder.copying ?? [];
      // Cookiecutter copies through a link to a folder, but does not render through one.
      if (isCopied && !around.includes(location))
        below.push({ location, origin, path, copying: [...around, location] });
      if (!isCopied && entry.kind === "folder") below.push({ location, origin, path });
    }
  }
  for (const inner of below) yield* planFolder(inner, run);
}

function listMembers(folder: Folder, { tree, warn }: Run): Member[] {
  return listFolder(folder.location).flatMap((entry) => {
    const origin = `${folder.origin}/${entry.name}`;
    if (isGitFolder(entry.name)) {
      warn(`${origin} is left out: it is git's own.`);
      return [];
    }
    const isOwn = entry.kind !== "link" && isInside(tree.root, entry.location);
    return [{ entry, origin, found: isOwn ? entry : follow(tree, entry.location) }];
  });
}

async function renderName({ entry, origin }: Member, { engine, variables }: Run): Promise<string> {
  const { name } = entry;
  return engine.hasTags(name)
    ? engine.render({ file: `the name of ${origin}`, source: name }, variables)
    : name;
}

/** The patterns are matched against the path as it is written in the template, below the project's folder. */
function isCopyOnly(origin: string, { cookiecutter }: Variables): boolean {
  const path = origin.slice(origin.indexOf("/") + 1);
  const patterns = iterableOf(cookiecutter.get("_copy_without_render") ?? []) ?? [];
  return [...patterns].some((pattern) => matchesPattern(path, str(pattern)));
}

async function renderFile(
  bytes: Buffer,
  origin: string,
  { engine, variables, warn }: Run,
): Promise<string | Buffer> {
  const source = templateText(bytes);
  if (source === undefined) return bytes;
  if (looksBinary(origin, bytes)) {
    if (source.includes("cookiecutter."))
      warn(`${origin} is copied, not rendered: Cookiecutter takes it for binary.`);
    return bytes;
  }
  const text = await engine.render({ file: origin, source }, variables);
  const chosen = variables.cookiecutter.get("_new_lines") ?? null;
  const newline = isTruthy(chosen) ? str(chosen) : detectNewline(bytes);
  if (!["\n", "\r\n", "\r"].includes(newline)) {
    throw new InputError(`cookiecutter.json: _new_lines cannot be ${repr(chosen)}. Use "\\n" or "\\r\\n".`);
  }
  return newline === "\n" ? text : text.replaceAll("\n", newline);
}
