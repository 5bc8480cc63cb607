/**
 * Rendering through the machine's Python and Jinja2, for a template whose extensions are Python code.
 * Python calls back for included files and for the bundled extensions, so those work alike in both engines.
 */
import { InputError } from "../../../input/input-error.ts";
import { toValue } from "../../answers/values.ts";
import { asDict, asText, native } from "../../languages/jinja/python/functions.ts";
import { Dict } from "../../languages/jinja/python/values.ts";
import type { SourceFile } from "../../languages/jinja/syntax/ast.ts";
import { TemplateError } from "../../languages/template-error.ts";
import { python } from "../../run-script.ts";
import type { Script, TemplateContext } from "../../template.ts";
import { toPython } from "./convert.ts";
import type { Engine, EngineSource } from "./engine.ts";
import { bundledFunctions } from "./extensions/bundled.ts";
import { connect } from "./python-process.ts";
import { namesIn, readScript, type Tree } from "./tree.ts";

export interface PythonSource extends EngineSource {
  /** The extensions to load, and those of them that are not Jinja's or ours. */
  readonly names: readonly string[];
  readonly foreign: readonly string[];
  readonly load: (name: string) => SourceFile | undefined;
}

export async function startPython(source: PythonSource, context: TemplateContext): Promise<Engine["render"]> {
  const { tree, manifest, names, foreign, load } = source;
  const modules = new Set(foreign.map((name) => name.split(/[.:]/)[0] ?? name));
  await context.consent.require([...modules].flatMap((module) => scriptsOf(tree, module)));

  const sources = new Map<string, string>();
  const find = native("name", (name) => {
    const found = load(asText(name));
    if (found) sources.set(found.file, found.source);
    return found ? [found.source, found.file] : null;
  });
  const request = connect({ ...bundledFunctions(context.now), find }, context);
  const needs = `The template's extensions (${foreign.join(", ")}) need Python`;

  const options = toPython(toValue({ ...manifest.syntax, autoescape: manifest.autoescape }));
  const [started, problem = null] = (await request(["start", tree.folder, [...names], options])) ?? [];
  if (started === undefined)
    throw new InputError(
      `${needs}. Install ${python}, and then Jinja2 with: ${python} -m pip install jinja2`,
    );
  if (started === "missing") {
    const name = asText(problem);
    throw new InputError(
      `${needs} to have the module "${name}". Install the package that has it, most likely with: ${python} -m pip install ${name.replaceAll("_", "-")}`,
    );
  }
  if (started === "failed")
    throw new InputError(`The template's extensions cannot be loaded: ${asText(problem)}`);

  return async ({ file, source: text }, variables, folder = process.cwd()) => {
    sources.set(file, text);
    const reply = await request(["render", text, file, new Dict(Object.entries(variables)), folder]);
    if (!reply) throw new InputError(`${file}: Python ended while rendering this file.`);
    const [outcome, result = null, detail = null, line = 1n] = reply;
    if (outcome === "failed") {
      const at = { file: asText(detail ?? file), line: Number(line) };
      throw errorAtLine(asText(result), { ...at, source: sources.get(at.file) ?? "" });
    }
    for (const [name, dict] of Object.entries(variables))
      refill(dict, asDict(asDict(detail).get(name) ?? null));
    return asText(result);
  };
}

/** What to show for consent: the module's code if the template has it, or else its name. */
function scriptsOf(tree: Tree, module: string): Script[] {
  const below = (path: string, depth: number): string[] =>
    depth === 0
      ? []
      : namesIn(tree, path).flatMap((name) => [`${path}/${name}`, ...below(`${path}/${name}`, depth - 1)]);
  const paths = [`${module}.py`, ...below(module, 8)].filter((path) => path.endsWith(".py"));
  const scripts = paths.flatMap((path) => readScript(tree, path) ?? []);
  return scripts.length > 0
    ? scripts
    : [{ name: module, source: `import ${module}  # from this machine's Python\n` }];
}

function refill(dict: Dict, from: Dict): void {
  for (const key of dict.keys()) dict.delete(key);
  for (const [key, value] of from.entries()) dict.set(key, value);
}

function errorAtLine(reason: string, { file, source, line }: SourceFile & { line: number }): TemplateError {
  const offset = source.split("\n", line - 1).reduce((total, text) => total + text.length + 1, 0);
  return new TemplateError(reason, { file, source, offset });
}
