import { lstatSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import type { OutputFile } from "./write-plan.ts";

/**
 * The file or link at `path` in a project, or undefined if the place is free. It is "blocked" if
 * something else is there, or if the way there passes a file or a link.
 */
export function readProjectFile(root: string, path: string): OutputFile | "blocked" | undefined {
  let location = root;
  for (const name of path.split("/").slice(0, -1)) {
    location = join(location, name);
    const stats = lstatSync(location, { throwIfNoEntry: false });
    if (!stats?.isDirectory()) return stats && "blocked";
  }
  location = join(root, path);
  const stats = lstatSync(location, { throwIfNoEntry: false });
  if (stats?.isSymbolicLink()) return { kind: "link", path, target: readlinkSync(location) };
  if (!stats?.isFile()) return stats && "blocked";
  return { kind: "file", path, content: readFileSync(location), mode: stats.mode & 0o777 };
}

/** A file's content, or a link's target. */
export function bytesOf(file: OutputFile): Buffer {
  const content = file.kind === "link" ? file.target : file.content;
  return Buffer.isBuffer(content) ? content : Buffer.from(content);
}
