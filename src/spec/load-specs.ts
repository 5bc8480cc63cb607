import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { type FileProblem, ProblemsError } from "../input/problems.ts";
import { type Document, readDocument } from "../input/read-document.ts";
import { checkSpec } from "./check-spec.ts";
import { Checker } from "./checker.ts";
import { protoLayout } from "./proto/layout.ts";
import type { Spec } from "./spec.ts";

export interface LoadedSpec {
  readonly spec: Spec;
  readonly document: Document;
}

/** Reads spec files, those directly in folders, and documents. Throws one error with the problems of all of them. */
export function loadSpecs(
  sources: readonly (string | Document)[],
  read: (file: string) => Document = readDocument,
): LoadedSpec[] {
  const paths = sources.filter((source) => typeof source === "string");
  const files = new Map(paths.flatMap(specFiles).map((file) => [resolve(file), file]));
  const loaded: LoadedSpec[] = [];
  const problems: FileProblem[] = [];
  for (const source of [...files.values(), ...sources.filter((it) => typeof it !== "string")]) {
    try {
      const checker = new Checker(typeof source === "string" ? read(source) : source);
      const spec = checkSpec(checker);
      if (checker.problems.length === 0) checkTogether(spec, loaded, checker);
      if (checker.problems.length === 0) loaded.push({ spec, document: checker.document });
      for (const problem of checker.placed()) problems.push(problem);
    } catch (error) {
      if (!(error instanceof ProblemsError)) throw error;
      problems.push(...error.problems);
    }
  }
  if (problems.length > 0) throw new ProblemsError(problems);
  return loaded;
}

function specFiles(path: string): string[] {
  if (!isFolder(path)) return [path];
  const files = readdirSync(path)
    .filter((name) => /^[^.].*\.(json|ya?ml)$/i.test(name) && !isFolder(join(path, name)))
    .sort();
  const text = "This folder has no .json, .yaml or .yml file. Put a spec in it.";
  if (files.length === 0) throw new ProblemsError([{ file: path, text }]);
  return files.map((name) => join(path, name));
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading it will say what is wrong.
    return false;
  }
}

/** A spec that is already there, and what messages call the place that it is in. */
export interface Neighbour {
  readonly spec: Pick<Spec, "name" | "package" | "plural">;
  readonly document: Pick<Document, "file">;
}

/** Reports what keeps `spec` from being served beside the others. */
export function checkTogether(spec: Spec, others: readonly Neighbour[], checker: Checker): void {
  // Lower-cased, because file names are, and SQL takes no notice of case.
  const namesOf = (it: Neighbour["spec"]): string[] =>
    protoLayout(it).declarations.map((name) => name.toLowerCase());
  for (const { spec: other, document } of others) {
    if (other.package === spec.package && namesOf(other).some((name) => namesOf(spec).includes(name))) {
      const clash = `${other.package}.${other.name} in ${document.file}`;
      checker.report(
        ["name"],
        `This model's protos would collide with those of ${clash}. Change the name or the package.`,
      );
    } else if (other.plural.toLowerCase() === spec.plural.toLowerCase()) {
      checker.report(
        ["plural"],
        `${document.file} already has the plural "${other.plural}". Set another plural.`,
      );
    }
  }
}
