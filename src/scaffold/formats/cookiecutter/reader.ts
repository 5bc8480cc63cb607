import { realpathSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import type { Plan, Renderer, Script, Template, TemplateContext } from "../../template.ts";
import { createEngine } from "./engine.ts";
import { type Hooks, prepareHooks } from "./hooks.ts";
import { readManifest } from "./manifest.ts";
import { readNested } from "./nested.ts";
import { planFiles, type Run } from "./plan-files.ts";
import { findProjectFolder, type Tree } from "./tree.ts";
import { askVariables } from "./variables.ts";

/** A template's place, and the names that it knows itself by: `_template` and `_repo_dir`. */
export interface Place {
  readonly tree: Tree;
  readonly template: string;
  readonly repoDir: string;
  /** The folders of the templates that this one is nested in. */
  readonly parents: readonly string[];
}

export function readCookiecutter(folder: string, context: TemplateContext): Promise<Template> {
  const tree = { folder, root: context.sourceRoot, warn: context.warn };
  return readAt(
    { tree, template: context.source, repoDir: asWritten(tree, context.source), parents: [] },
    context,
  );
}

/** Cookiecutter spells a local template's folder as the user did. */
function asWritten({ folder, root }: Tree, source: string): string {
  try {
    if (realpathSync.native(resolve(source)) !== root) return folder;
  } catch {
    return folder;
  }
  return folder === root ? source : `${source}${source.endsWith(sep) ? "" : sep}${relative(root, folder)}`;
}

async function readAt(place: Place, context: TemplateContext): Promise<Template> {
  const hooks = await prepareHooks(place.tree, context);
  const { tree } = hooks;
  const manifest = await readManifest(tree);
  const nested = readNested(manifest, { ...place, tree }, (inner) => readAt(inner, context));
  if (nested) return nested;

  const project = findProjectFolder(tree, manifest.syntax);
  const engine = await createEngine({ tree, project, manifest }, context);
  return {
    async interview(interview): Promise<Renderer> {
      const variables = await askVariables(manifest, engine, interview);
      const { cookiecutter } = variables;
      cookiecutter.set("_template", place.template);
      cookiecutter.set("_output_dir", interview.destination.parent);
      cookiecutter.set("_repo_dir", tree === place.tree ? place.repoDir : tree.folder);
      cookiecutter.set("_checkout", context.ref ?? null);
      return () => render(hooks, { engine, variables, tree, project });
    },
  };
}

/** The order is Cookiecutter's, since each hook and file may change the variables for those after it. */
async function render(hooks: Hooks, run: Run): Promise<Plan> {
  const { engine, variables, tree, project } = run;
  const renderHooks = async (scripts: readonly Script[]): Promise<Script[]> => {
    const rendered: Script[] = [];
    for (const hook of scripts) {
      const source = await engine.render({ file: hook.name, source: hook.source }, variables, tree.folder);
      rendered.push({ ...hook, source });
    }
    return rendered;
  };
  const name = await engine.render({ file: project.name, source: project.name }, variables);
  const before = await renderHooks(hooks.before);
  const entries = await planFiles(run);
  const after = await renderHooks(hooks.after);
  // A project named "." is made in the output folder itself.
  return { folder: /^\.\/*$/.test(name) ? undefined : name, entries, before, after };
}
