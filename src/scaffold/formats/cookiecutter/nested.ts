/** A `cookiecutter.json` that only offers other templates to choose from. */
import { basename, isAbsolute, join } from "node:path";
import { str } from "../../languages/jinja/python/repr.ts";
import { Dict, type Value } from "../../languages/jinja/python/values.ts";
import type { Choice, Question, Renderer, Template } from "../../template.ts";
import { faultAt, type Manifest } from "./manifest.ts";
import { toQuestion } from "./questions.ts";
import type { Place } from "./reader.ts";
import { follow } from "./tree.ts";

interface Menu {
  readonly question: Question;
  /** The folder of each choice. */
  readonly paths: ReadonlyMap<unknown, string>;
}

/** The template that asks which one to use and then is that one, if the manifest is such a menu. */
export function readNested(
  manifest: Manifest,
  { tree, parents }: Place,
  read: (place: Place) => Promise<Template>,
): Template | undefined {
  const menu = keyedMenu(manifest) ?? listedMenu(manifest);
  if (!menu) return undefined;
  const { question, paths } = menu;
  // A menu inside a menu needs a name of its own for its answer.
  const name = parents.length === 0 ? question.name : `${basename(tree.folder)}_${question.name}`;
  const lineage = [...parents, tree.folder];

  const open = (path: string): Promise<Template> => {
    const found = isAbsolute(path) ? undefined : follow(tree, join(tree.folder, path));
    if (found?.kind !== "folder" || lineage.includes(found.location)) {
      throw faultAt(manifest, question.name, `"${path}" is not the folder of another template in this one.`);
    }
    const folder = found.location;
    return read({ tree: { ...tree, folder }, template: folder, repoDir: folder, parents: lineage });
  };

  const opened = new Map<string, Template>();
  return {
    async interview(interview): Promise<Renderer> {
      const path = paths.get(await interview.ask({ ...question, name })) ?? "";
      const template = opened.get(path) ?? (await open(path));
      opened.set(path, template);
      return template.interview(interview);
    },
  };
}

/** `"templates": {"key": {"path": …, "title": …, "description": …}}` */
function keyedMenu({ variables }: Manifest): Menu | undefined {
  const templates = variables.get("templates");
  if (!(templates instanceof Dict) || templates.size === 0) return undefined;
  const paths = new Map<string, string>();
  const choices: Choice[] = [];
  for (const [key, entry] of templates.entries()) {
    if (!(entry instanceof Dict && entry.has("path"))) return undefined;
    const [path = "", title, description] = ["path", "title", "description"].map((field) =>
      str(entry.get(field) ?? key),
    );
    paths.set(str(key), path);
    choices.push({ value: str(key), label: title === description ? title : `${title} (${description})` });
  }
  const label = "Select a template";
  return {
    question: { name: "templates", type: "choice", label, choices, default: choices[0]?.value },
    paths,
  };
}

/** The older `"template": ["Title (./path)"]`. */
function listedMenu({ variables, prompts }: Manifest): Menu | undefined {
  const options = variables.get("template");
  const pathIn = (option: Value): string => /\((.+)\)/.exec(str(option))?.[1] ?? "";
  if (!Array.isArray(options) || !options.some(pathIn)) return undefined;
  const paths = new Map(options.map((option) => [option, pathIn(option)]));
  return { question: toQuestion("template", options, prompts.get("template")), paths };
}
