import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileError } from "../input/file-error.ts";
import { makeFolder } from "../input/make-folder.ts";
import { withBundledImports } from "./bundled.ts";

/** Writes protos with all that they import, so that the folder compiles by itself. Returns their paths. */
export function writeProtos(files: ReadonlyMap<string, string>, folder: string): string[] {
  return Array.from(withBundledImports(files), ([path, text]) => {
    const target = join(folder, path);
    try {
      makeFolder(dirname(target));
      writeFileSync(target, text);
    } catch (cause) {
      throw fileError(target, "write the file", cause);
    }
    return target;
  });
}
