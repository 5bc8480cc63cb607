import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../input/input-error.ts";
import { describeFileError } from "../input/read-text.ts";
import { withBundledImports } from "./bundled.ts";

/** Writes protos with all that they import, so that the folder compiles by itself. Returns their paths. */
export function writeProtos(files: ReadonlyMap<string, string>, folder: string): string[] {
  return Array.from(withBundledImports(files), ([path, text]) => {
    const target = join(folder, path);
    try {
      mkdirSync(dirname(target), { recursive: true });
      writeFileSync(target, text);
    } catch (cause) {
      throw new InputError(`${target}: cannot write the file: ${describeFileError(cause)}.`, { cause });
    }
    return target;
  });
}
