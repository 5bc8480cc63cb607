import { InputError } from "../input/input-error.ts";
import { toValue } from "../scaffold/answers/values.ts";
import { generate } from "../scaffold/generate.ts";
import { checkOptions, type OptionKinds } from "./check-options.ts";
import type { Rendered, RenderOptions } from "./render-types.ts";

const kinds: OptionKinds<RenderOptions> = {
  dir: "string",
  answers: "object",
  directory: "string",
  offline: "boolean",
  trust: "boolean",
  hooks: "boolean",
  overwrite: "boolean",
  dryRun: "boolean",
  warn: "function",
};

export async function renderTemplate(source: string, options: RenderOptions): Promise<Rendered> {
  if (typeof source !== "string")
    throw new InputError("source: Expected a template's path, address or name.");
  checkOptions(options, kinds);
  if (!options.dir) throw new InputError('dir: Name the project\'s folder, as in { dir: "my-project" }.');

  const answers = Object.entries(options.answers ?? {})
    .filter(([, answer]) => answer !== undefined)
    .map(([name, answer]) => [name, toValue(answer)] as const);
  const { root, plan, skippedHooks } = await generate({ ...options, source, answers });
  const files = plan.entries
    .filter((entry) => entry.kind === "file")
    .map(({ path, content, mode }) => ({ path, content: Buffer.from(content), mode }))
    .sort((a, b) => (a.path < b.path ? -1 : 1));
  return { dir: root, files, skippedHooks };
}
