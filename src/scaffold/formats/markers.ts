/** The files that mark a folder as a template. Recognising one loads no reader. */
import { lstatSync } from "node:fs";
import { join } from "node:path";
import { listFolder } from "../template-files.ts";

export const diecastManifest = "diecast.template.json";
export const cookiecutterManifest = "cookiecutter.json";
export const stencilSettings = ".stencil/.stencil.json";
export const scriptFolder = "packman";

/** The path in the template of `packman/main.*`, if it has one. Like Packman, it takes the first by name. */
export function findScript(folder: string): string | undefined {
  if (!lstatSync(join(folder, scriptFolder), { throwIfNoEntry: false })?.isDirectory()) return undefined;
  const scripts = listFolder(folder, scriptFolder).filter(
    ({ name, kind }) => kind === "file" && /^main(\.\w+)?$/.test(name),
  );
  // A `main` with no extension may be the script, or just what `go build` left beside it.
  return (scripts.find(({ name }) => name !== "main") ?? scripts[0])?.path;
}
