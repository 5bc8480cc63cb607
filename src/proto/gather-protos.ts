import { statSync } from "node:fs";
import { InputError } from "../input/input-error.ts";
import { readText } from "../input/read-text.ts";
import { bufWorkspaceOf } from "./buf-workspace.ts";
import { isBundled } from "./bundled.ts";
import {
  asFolder,
  fileIn,
  foldersAbove,
  isWebAddress,
  locate,
  pathFrom,
  readIfPresent,
  show,
} from "./locations.ts";
import { type Import, importsIn, packageIn } from "./statements.ts";

export interface GatheredProtos {
  /** The import path of the file that was asked for. */
  readonly entry: string;
  /** That file and all that it imports, by import path, but for those that Diecast or the compiler supplies. */
  readonly files: ReadonlyMap<string, SourceFile>;
}

interface SourceFile {
  readonly text: string;
  readonly url: URL;
  /** Where the user knows it to be. */
  readonly shown: string;
}

const maxFiles = 2000;

/**
 * Reads a proto and its imports. An import is looked for in `importPaths`, then in the modules of a
 * buf.yaml, then among the bundled protos, and last in each folder above the file that imports it.
 */
export async function gatherProtos(source: string, importPaths: readonly string[]): Promise<GatheredProtos> {
  const url = locate(source);
  const isLocal = url.protocol === "file:";
  const text = isLocal ? readText(source) : await readIfPresent(url);
  if (text === undefined)
    throw new InputError(`${show(url)}: there is no proto at this address. Give the URL of the raw file.`);
  const first: SourceFile = { text, url, shown: isLocal ? source : show(url) };

  const workspace = bufWorkspaceOf(url);
  const declared = [...importPaths.map(importRoot), ...workspace.roots];
  const used: URL[] = [];
  const imported = new Map<string, SourceFile>();
  const queue = [first];
  for (const file of queue) {
    for (const wanted of importsIn(file.text)) {
      const { path } = wanted;
      if (imported.has(path) || path.startsWith("google/protobuf/")) continue;
      requirePlainPath(file, wanted);
      const guessed = isBundled(path) ? [] : [...used, ...foldersAbove(file.url)];
      const found = await findIn([...declared, ...guessed], path);
      if (found === undefined && isBundled(path)) continue;
      if (found === undefined) throw missingImport(file, wanted, workspace.deps);
      if (imported.size >= maxFiles)
        throw new InputError(`${first.shown}: it imports more than the limit of ${maxFiles} files.`);
      if (!used.includes(found.root)) used.push(found.root);
      imported.set(path, found.file);
      queue.push(found.file);
    }
  }
  const entry = entryPath(first, declared, used);
  if (imported.has(entry) && imported.get(entry)?.url.href !== url.href) {
    const other = imported.get(entry)?.shown;
    throw new InputError(
      `${first.shown}: it and ${other} are both "${entry}". Rename one, or set the root with -I.`,
    );
  }
  return { entry, files: new Map([[entry, first], ...imported]) };
}

function importRoot(path: string): URL {
  if (isWebAddress(path) || statSync(path, { throwIfNoEntry: false })?.isDirectory())
    return asFolder(locate(path));
  throw new InputError(`-I ${path}: there is no such folder.`);
}

async function findIn(
  roots: readonly URL[],
  path: string,
): Promise<{ root: URL; file: SourceFile } | undefined> {
  for (const root of new Map(roots.map((it) => [it.href, it])).values()) {
    const url = fileIn(root, path);
    const text = await readIfPresent(url);
    if (text !== undefined) return { root, file: { text, url, shown: show(url) } };
  }
  return undefined;
}

/** Its path from a declared root; else from the root that its package or its imports imply; else its name. */
function entryPath({ url, text }: SourceFile, declared: readonly URL[], used: readonly URL[]): string {
  const above = foldersAbove(url);
  const packageFolder = `${packageIn(text)?.replaceAll(".", "/")}/`;
  const byPackage = above.filter((root) => pathFrom(root, new URL(".", url)) === packageFolder);
  const roots = [...declared, ...used, ...byPackage, ...above];
  const [path = ""] = roots.flatMap((root) => pathFrom(root, url) ?? []);
  if (isPlainPath(path)) return path.replace(/\.proto$/i, ".proto");
  throw new InputError(`${show(url)}: a proto cannot have this name. Rename the file.`);
}

/** An import path also says where the file is written, so it must not lead out of its folder. */
function isPlainPath(path: string): boolean {
  return path.split("/").every((part) => !/^\.{0,2}$|[\\:\p{Cc}]/u.test(part));
}

function requirePlainPath({ shown }: SourceFile, { path, line }: Import): void {
  if (isPlainPath(path) && path.endsWith(".proto")) return;
  throw new InputError(
    `${shown}:${line}: cannot import "${path}". Write the path from an import root, with / and without . or .., as in "acme/v1/common.proto".`,
  );
}

function missingImport({ shown }: SourceFile, { path, line }: Import, deps: readonly string[]): InputError {
  const fromRegistry = deps.map((dep) => `  buf export ${dep} --output third_party`);
  return new InputError(
    [
      `${shown}:${line}: cannot find the import "${path}". Pass -I <folder or URL>, so that <folder>/${path} is the file.`,
      ...(deps.length > 0
        ? ["If it is in a dependency of buf.yaml, download that and pass -I third_party:", ...fromRegistry]
        : []),
    ].join("\n"),
  );
}
