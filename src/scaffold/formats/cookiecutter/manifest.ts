import { join } from "node:path";
import { InputError } from "../../../input/input-error.ts";
import { readText } from "../../../input/read-text.ts";
import { suggest } from "../../../input/suggest.ts";
import { isTruthy } from "../../languages/jinja/python/iterate.ts";
import { parseJson } from "../../languages/jinja/python/json.ts";
import { str } from "../../languages/jinja/python/repr.ts";
import { Dict, type Value } from "../../languages/jinja/python/values.ts";
import { defaultSyntax, type Syntax } from "../../languages/jinja/syntax/syntax.ts";
import { TemplateError } from "../../languages/template-error.ts";
import { cookiecutterManifest as file } from "../markers.ts";
import { applyDefaults } from "./overrides.ts";
import { follow, type Tree } from "./tree.ts";
import { readUserConfig } from "./user-config.ts";

export interface Manifest {
  readonly source: string;
  /** As written, with the user's own defaults laid over them. */
  readonly variables: Dict;
  readonly prompts: Dict;
  readonly syntax: Syntax;
  readonly autoescape: boolean;
  readonly extensions: readonly string[];
}

export async function readManifest(tree: Tree): Promise<Manifest> {
  const found = follow(tree, join(tree.folder, file));
  if (!found) throw new InputError(`${join(tree.folder, file)} is missing, or links out of the template.`);
  const source = readText(found.location);
  const variables = parseJson(source, { file, ordered: true });
  if (!(variables instanceof Dict)) {
    throw new TemplateError('expected names and their defaults, such as {"name": "shop"}.', {
      file,
      source,
      offset: 0,
    });
  }
  const config = await readUserConfig();
  const problem = config && applyDefaults(variables, config.defaults);
  if (problem) tree.warn(`${config.path}: ${problem}`);

  const prompts = variables.get("__prompts__");
  variables.delete("__prompts__");
  const extensions = variables.get("_extensions") ?? [];
  if (!Array.isArray(extensions)) throw faultAt({ source }, "_extensions", "expected a list of names.");
  return {
    source,
    variables,
    prompts: prompts instanceof Dict ? prompts : new Dict(),
    extensions: extensions.map(str),
    ...readOptions(variables.get("_jinja2_env_vars") ?? new Dict(), source),
  };
}

/** An error that points at the key `name`. */
export function faultAt({ source }: Pick<Manifest, "source">, name: string, reason: string): TemplateError {
  const offset = Math.max(0, source.indexOf(JSON.stringify(name)));
  return new TemplateError(`${name}: ${reason}`, { file, source, offset });
}

/** Options of Jinja's that change only how fast it works. */
const idleOptions = ["optimized", "cache_size", "auto_reload", "enable_async"];

function readOptions(options: Value, source: string): Pick<Manifest, "syntax" | "autoescape"> {
  if (!(options instanceof Dict)) throw faultAt({ source }, "_jinja2_env_vars", "expected an object.");
  const usual = { ...defaultSyntax, keep_trailing_newline: true, autoescape: false };
  const known = new Map<string, unknown>(Object.entries(usual));
  const given = options.entries().map(([key, value]) => {
    const name = str(key);
    const model = known.get(name);
    if (idleOptions.includes(name) || (model === null && value === null)) return {};
    const fault = (reason: string): TemplateError => faultAt({ source }, name, reason);
    if (model === undefined) throw fault(`Jinja has no such option. ${suggest(name, [...known.keys()])}`);
    if (typeof model === "boolean") return { [name]: isTruthy(value) };
    if (typeof value !== "string" || value === "") throw fault("expected text.");
    return { [name]: value };
  });
  const { autoescape, ...syntax }: typeof usual = Object.assign(usual, ...given);
  return { syntax, autoescape };
}
