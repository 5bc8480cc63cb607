import { join } from "node:path";
import { toValue } from "../../../src/scaffold/answers/values.ts";
import { type GenerateOptions, generate } from "../../../src/scaffold/generate.ts";
import { tempDir } from "../../support/files.ts";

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
