import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, sep } from "node:path";
import { toValue } from "../../../src/scaffold/answers/values.ts";
import { type GenerateOptions, generate } from "../../../src/scaffold/generate.ts";
import { tempDir } from "../../support/files.ts";

/** The text of a project's files, by path, without git's and Diecast's own folders. */
export function filesIn(root: string, encoding: BufferEncoding = "utf8") {
  const paths = readdirSync(root, { recursive: true, encoding: "utf8" })
    .map((path) => path.replaceAll(sep, "/"))
    .filter(
      (path) =>
        !/^\.(git|diecast)\//.test(path) && statSync(join(root, path), { throwIfNoEntry: false })?.isFile(),
    );
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(root, path), encoding)]));
}

/** Makes a project named "shop", asking nothing, and returns its root. */
export async function makeProject(
  source: string,
  answers: object = {},
  options: Partial<GenerateOptions> = {},
) {
  const given = Object.entries(answers).map(([name, value]) => [name, toValue(value)] as const);
  const dir = options.outputDir === undefined ? join(tempDir(), "shop") : undefined;
  return (await generate({ source, dir, answers: given, ...options })).root;
}
