import { join } from "node:path";
import { createJinja } from "../../languages/jinja/environment.ts";
import { doExtension, type Extension, loopControls } from "../../languages/jinja/extensions.ts";
import { type Dict, Fault } from "../../languages/jinja/python/values.ts";
import type { SourceFile } from "../../languages/jinja/syntax/ast.ts";
import type { Syntax } from "../../languages/jinja/syntax/syntax.ts";
import type { TemplateContext } from "../../template.ts";
import { templateText } from "../../template-files.ts";
import { bundledExtensions } from "./extensions/bundled.ts";
import type { Manifest } from "./manifest.ts";
import { follow, type ProjectFolder, readFound, type Tree } from "./tree.ts";

/** Jinja as one template has set it up. */
export interface Engine {
  /**
   * The dicts in `variables` are left as the template changed them. Python extensions work in `folder`,
   * or else the current one: some read files there, or ask git about the template.
   */
  render(template: SourceFile, variables: Readonly<Record<string, Dict>>, folder?: string): Promise<string>;
  /** Whether `text` has anything in it that Jinja would act on. */
  hasTags(text: string): boolean;
}

export interface EngineSource {
  readonly tree: Tree;
  readonly project: ProjectFolder;
  readonly manifest: Manifest;
}

const jinjaExtensions = new Map<string, Extension>([
  ["jinja2.ext.do", doExtension],
  ["jinja2.ext.ExprStmtExtension", doExtension],
  ["jinja2.ext.loopcontrols", loopControls],
  ["jinja2.ext.LoopControlExtension", loopControls],
]);

/** What every template has. `jinja2_time` is where `now` came from, and the last two are part of Jinja today. */
const alwaysThere =
  /^(?:cookiecutter\.extensions\.(?:Jsonify|RandomString|Slugify|Time|UUID)Extension|jinja2_time\.(?:jinja2_time\.)?TimeExtension|jinja2\.ext\.(?:with_|autoescape))$/;

export async function createEngine(source: EngineSource, context: TemplateContext): Promise<Engine> {
  const { syntax, autoescape } = source.manifest;
  const names = source.manifest.extensions.filter((name) => !alwaysThere.test(name));
  const load = (name: string): SourceFile | undefined => loadPartial(name, source);
  const hasTags = (text: string): boolean => startMarks(syntax).some((mark) => text.includes(mark));

  const foreign = names.filter((name) => !jinjaExtensions.has(name));
  if (foreign.length > 0) {
    const { startPython } = await import("./python-engine.ts");
    return { render: await startPython({ ...source, names, foreign, load }, context), hasTags };
  }
  const extensions = [
    bundledExtensions(context.now),
    ...names.flatMap((name) => jinjaExtensions.get(name) ?? []),
  ];
  const render = createJinja({ syntax, autoescape, extensions, load });
  return {
    render: async (template, variables) => render(template, new Map(Object.entries(variables))),
    hasTags,
  };
}

function startMarks(syntax: Syntax): string[] {
  const { variable_start_string, block_start_string, comment_start_string } = syntax;
  return [variable_start_string, block_start_string, comment_start_string];
}

/** What `include`, `import` and `extends` find: in the project's folder, or else in `templates/` beside it. */
function loadPartial(name: string, { tree, project }: EngineSource): SourceFile | undefined {
  if (name.split(/[/\\]/).includes("..")) {
    throw new Fault(
      `"${name}" leads out of the template. Put shared files in templates/, beside cookiecutter.json.`,
    );
  }
  for (const folder of [project.name, "templates"]) {
    const found = follow(tree, join(tree.folder, folder, name));
    if (found?.kind !== "file") continue;
    const source = templateText(readFound(found, name));
    if (source === undefined) throw new Fault(`"${name}" is not UTF-8 text, so it cannot be a template.`);
    return { file: `${folder}/${name}`, source };
  }
  return undefined;
}
