import { join, parse, relative } from "node:path";
import type { Script, TemplateContext } from "../../template.ts";
import { copyTemplate } from "../../template-files.ts";
import { namesIn, readScript, type Tree } from "./tree.ts";

export interface Hooks {
  /** The template to go on with: a copy, if `pre_prompt` ran. */
  readonly tree: Tree;
  /** These are yet to be rendered. They are empty without consent. */
  readonly before: readonly Script[];
  readonly after: readonly Script[];
}

/** Asks for consent to all the hooks at once, and runs `pre_prompt`. */
export async function prepareHooks(original: Tree, context: TemplateContext): Promise<Hooks> {
  const { consent } = context;
  const none = { before: [], after: [] };
  const prePrompt = findHooks(original, "pre_prompt");
  const later = (tree: Tree): Omit<Hooks, "tree"> => ({
    before: findHooks(tree, "pre_gen_project"),
    after: findHooks(tree, "post_gen_project"),
  });
  const hooks = later(original);
  if (!(await consent.toHooks([...prePrompt, ...hooks.before, ...hooks.after])))
    return { tree: original, ...none };
  if (prePrompt.length === 0) return { tree: original, ...hooks };

  const root = copyTemplate(original.root, context.tempFolder());
  const tree = { root, folder: join(root, relative(original.root, original.folder)) };
  const { runScript, scriptCommand } = await import("../../run-script.ts");
  for (const { name, source } of prePrompt) {
    await runScript({ name, command: scriptCommand(join(tree.folder, name), source), cwd: tree.folder });
  }
  // It may have written the other hooks anew.
  const { before, after } = later(tree);
  return (await consent.toHooks([...before, ...after])) ? { tree, before, after } : { tree, ...none };
}

/** A hook may have any extension, or none, and there may be several of one name. */
function findHooks(tree: Tree, hook: string): Script[] {
  return namesIn(tree, "hooks")
    .filter((name) => parse(name).name === hook && !name.endsWith("~"))
    .flatMap((name) => readScript(tree, `hooks/${name}`) ?? []);
}
