import { isMap } from "../../answers/values.ts";
import type { Value } from "../../template.ts";

/** These describe the template or the earlier run, and are nobody's answer. */
const settings =
  /^_(?:template|output_dir|repo_dir|checkout|copy_without_render|extensions|jinja2_env_vars)$/;

/** The answers in a file of answers that is one of Cookiecutter's replay files. */
export function replayedAnswers(file: ReadonlyMap<string, Value>): ReadonlyMap<string, Value> | undefined {
  const variables = file.get("cookiecutter");
  const isReplay = isMap(variables) && [...file.keys()].every((key) => /^_?cookiecutter$/.test(key));
  return isReplay ? new Map([...variables].filter(([name]) => !settings.test(name))) : undefined;
}
