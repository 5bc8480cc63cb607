import { type Zippable, zipSync } from "fflate";
import type { PlannedFile } from "../scaffold/template.ts";

/** Zip's code for Unix, with which it keeps modes, and Unix's for a plain file. */
const [unix, plainFile] = [3, 0o100000];

/** A zip with one folder, which holds `files`. The same files give the same bytes. */
export function zipFiles(folder: string, files: readonly PlannedFile[]): Uint8Array {
  const entries: Zippable = {};
  for (const { path, content, mode } of files.toSorted((a, b) => (a.path < b.path ? -1 : 1)))
    entries[`${folder}/${path}`] = [Buffer.from(content), { os: unix, attrs: (plainFile | mode) << 16 }];
  return zipSync(entries, { mtime: new Date(2000, 0, 1) });
}
