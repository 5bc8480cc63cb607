import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { z } from "zod";
import { InputError } from "../../input/input-error.ts";
import { readDocument } from "../../input/read-document.ts";
import { decodeText } from "../../input/read-text.ts";
import { readAnswersFile } from "../answers/answers-file.ts";
import { isMap } from "../answers/values.ts";
import { checkShape } from "../check-shape.ts";
import { normalPath, pathProblem } from "../paths.ts";
import { parseStored, requireVersion } from "../stored.ts";
import type { Base } from "./base.ts";
import { basePath, originPath, type ProjectRecord } from "./record.ts";

// An update reads and removes files by these paths, and the record comes with whatever was cloned.
const projectPath = z.string().refine((path) => path === normalPath(path) && pathProblem(path) === undefined);

const originSchema = z.object({
  template: z.object({
    source: z.string().min(1),
    ref: z.string().optional(),
    directory: z.string().optional(),
    commit: z.string().optional(),
  }),
  input: projectPath.optional(),
  hooks: z.boolean().default(true),
  skip: z.array(z.string()).default([]),
  answers: z.record(z.string(), z.unknown()),
  withheld: z.record(z.string(), z.enum(["given", "default"])).default({}),
});

const baseSchema = z.object({
  hooked: z.array(projectPath),
  files: z.record(
    projectPath,
    z.object({
      lines: z.string().optional(),
      masks: z.record(z.string(), z.tuple([z.int().min(0), z.int().min(0)])).optional(),
      whole: z.string().optional(),
      link: z.boolean().optional(),
      executable: z.boolean().optional(),
    }),
  ),
});

/** The record of the project at `root`, if it has one. */
export function readRecord(root: string): ProjectRecord | undefined {
  const path = join(root, originPath);
  if (!existsSync(path)) return undefined;
  const document = readDocument(path);
  requireVersion(document.value, path);
  const { template, input, hooks, skip, withheld } = checkShape(originSchema, document);
  // Read once more, for the order of the keys.
  const answers = readAnswersFile(path).get("answers");
  return {
    origin: {
      ...template,
      source: /^\.\.?\//.test(template.source) ? resolve(root, template.source) : template.source,
    },
    input,
    hooks,
    skip,
    answers: isMap(answers) ? answers : new Map(),
    withheld: new Map(Object.entries(withheld)),
    base: readBase(join(root, basePath)),
  };
}

function readBase(path: string): Base {
  if (!existsSync(path)) throw new InputError(`${path} is missing. Restore it from the project's history.`);
  // It grows with the project, so the limit on settings files is not for it.
  const stored = parseStored(decodeText(readFileSync(path), path), path);
  const { files, hooked } = checkShape(baseSchema, { value: stored, place: () => path });
  return { files: new Map(Object.entries(files)), hooked };
}
