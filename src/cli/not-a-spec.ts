/** What people name in place of a spec. Read as one, each would give a page of faults and no way on. */
import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../input/input-error.ts";
import { cookiecutterManifest, diecastManifest, stencilSettings } from "../scaffold/formats/markers.ts";

const manifests = [diecastManifest, cookiecutterManifest, stencilSettings];

/** Throws, with the command that takes it, for a path that is plainly something else. */
export function requireSpecs(paths: readonly string[]): void {
  for (const path of paths) {
    refuseRecords(path);
    refuseProject(path);
    if (hasEnding(path, /\.proto$/i))
      throw new InputError(`${path} is a proto, not a spec. To make a service of it: diecast new ${path}`);
  }
}

export function refuseRecords(path: string): void {
  if (hasEnding(path, /\.(csv|tsv|xlsx|jsonl|ndjson)$/i))
    throw new InputError(
      `${path} holds records. To get a spec for them: diecast infer ${path} --out spec.yaml`,
    );
}

export function refuseProject(path: string): void {
  if (existsSync(join(path, ".diecast", "api.json")))
    throw new InputError(`${path} is a generated repository, not a folder of specs. Name one file in it.`);
  if (manifests.some((name) => existsSync(join(path, name))))
    throw new InputError(
      `${path} is a template, not a folder of specs. To try it: diecast new ${path} --dry-run`,
    );
}

/** A folder may be called anything, and what is missing is better reported as that. */
function hasEnding(path: string, ending: RegExp): boolean {
  return ending.test(path) && existsSync(path) && !statSync(path).isDirectory();
}
