/** Cruft's record of a Cookiecutter project. It has no merge base, but names the commit to render one from. */
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { z } from "zod";
import { readDocument } from "../../input/read-document.ts";
import { readText } from "../../input/read-text.ts";
import { readAnswersFile } from "../answers/answers-file.ts";
import { isMap } from "../answers/values.ts";
import { checkShape } from "../check-shape.ts";
import type { ProjectRecord } from "./record.ts";

const cruftSchema = z.object({
  template: z.string().min(1),
  commit: z.string().min(1),
  checkout: z.string().nullish(),
  directory: z.string().nullish(),
  skip: z.array(z.string()).nullish(),
  context: z.object({ cookiecutter: z.record(z.string(), z.unknown()) }),
});

export function readCruft(root: string): Omit<ProjectRecord, "base"> | undefined {
  const path = join(root, ".cruft.json");
  if (!existsSync(path)) return undefined;
  const { template, commit, checkout, directory, skip } = checkShape(cruftSchema, readDocument(path));
  const context = readAnswersFile(path).get("context");
  const variables = isMap(context) ? context.get("cookiecutter") : undefined;
  return {
    origin: {
      source: template.startsWith(".") ? resolve(root, template) : template,
      ref: checkout || undefined,
      directory: directory || undefined,
      commit,
    },
    hooks: true,
    skip: [...(skip ?? []), ...skippedInPyproject(join(root, "pyproject.toml"))],
    // Private variables are the template's to set, and its new version may set them differently.
    answers: new Map([...(isMap(variables) ? variables : [])].filter(([name]) => !name.startsWith("_"))),
    withheld: new Map(),
  };
}

/** The strings of `skip = [...]` under `[tool.cruft]`. */
function skippedInPyproject(path: string): string[] {
  if (!existsSync(path)) return [];
  const [table = ""] =
    readText(path)
      .split(/^\[tool\.cruft\].*$/m)[1]
      ?.split(/^\[/m) ?? [];
  const list = /^\s*skip\s*=\s*\[((?:"[^"]*"|'[^']*'|#.*\n|[\s,])*)\]/m.exec(table)?.[1] ?? "";
  return [...list.matchAll(/"([^"]*)"|'([^']*)'|#.*/g)].flatMap(
    ([, double, single]) => double ?? single ?? [],
  );
}
