/** `.diecast/`: where a project came from, with which answers, and what was generated. */
import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import type { PublicAnswers } from "../answers/secrets.ts";
import { toJson, toValue } from "../answers/values.ts";
import { isInside, recordFolder } from "../paths.ts";
import type { Origin } from "../sources/fetch-source.ts";
import type { PlannedFile } from "../template.ts";
import type { Base } from "./base.ts";

export const originPath = `${recordFolder}/origin.json`;
export const basePath = `${recordFolder}/base.json`;

/** A project's own `*.json` rule would keep the record out of every clone. */
const alwaysTracked =
  "# An update needs these files, whatever the project ignores.\n!/*.json\n!/*.binpb\n!/.gitignore\n";

export interface ProjectRecord extends PublicAnswers {
  readonly origin: Origin;
  /** The project's file or folder from which the template's data is worked out, if there is one. */
  readonly input?: string | undefined;
  /** False if the project was made without its template's hooks. */
  readonly hooks: boolean;
  /** Patterns of the paths that updates leave alone. The user keeps this list. */
  readonly skip: readonly string[];
  readonly base: Base;
}

/** Nothing here depends on the time or on the project's name, so generating twice gives the same bytes. */
export function recordEntries({
  origin,
  input,
  hooks,
  skip,
  answers,
  withheld,
  base,
}: ProjectRecord): PlannedFile[] {
  const head = {
    version: 1,
    template: new Map(Object.entries(origin).filter(([, value]) => value !== undefined)),
    ...(input !== undefined && { input }),
    ...(!hooks && { hooks }),
    ...(skip.length > 0 && { skip }),
    answers,
    ...(withheld.size > 0 && { withheld }),
  };
  return [
    { kind: "file", path: originPath, content: `${toJson(toValue(head), "")}\n`, mode: 0o644 },
    { kind: "file", path: basePath, content: baseText(base), mode: 0o644 },
    { kind: "file", path: `${recordFolder}/.gitignore`, content: alwaysTracked, mode: 0o644 },
  ];
}

/** One line a file, so that a diff of the record shows which files the template changed. */
function baseText({ files, hooked }: Base): string {
  const rows = [...files.keys()]
    .sort()
    .map((path) => `    ${JSON.stringify(path)}: ${JSON.stringify(files.get(path))}`);
  const head = `  "version": 1,\n  "hooked": ${toJson(hooked.toSorted())},`;
  return `{\n${head}\n  "files": {\n${rows.join(",\n")}\n  }\n}\n`;
}

/** A template in the project's own repository is recorded by a relative path, which holds in every clone. */
export function portableOrigin(origin: Origin, root: string): Origin {
  if (!isAbsolute(origin.source)) return origin;
  let top = root;
  while (!existsSync(join(top, ".git"))) {
    if (top === dirname(top)) return origin;
    top = dirname(top);
  }
  if (!isInside(top, origin.source)) return origin;
  const way = relative(root, origin.source).replaceAll(sep, "/");
  return { ...origin, source: way.startsWith("../") ? way : `./${way}` };
}
