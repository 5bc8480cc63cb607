/** Stencil (github.com/Chris-Greaves/stencil): nested defaults, and Go templates in contents and names. */
import { isMap, toValue } from "../answers/values.ts";
import { executeTemplate } from "../languages/go-template/execute.ts";
import { parseTemplate } from "../languages/go-template/parse.ts";
import { fromJson } from "../languages/go-template/values.ts";
import { renderedPath } from "../paths.ts";
import type {
  Interview,
  Plan,
  QuestionType,
  Renderer,
  Template,
  TemplateContext,
  Value,
} from "../template.ts";
import { listFolder, listTree, plannedCopy } from "../template-files.ts";
import { planFolder, type Render, type Treatment } from "./go-files.ts";
import { readJsonFile } from "./json-file.ts";
import { stencilSettings } from "./markers.ts";

type Settings = ReadonlyMap<string, Value>;

export async function readStencil(folder: string, context: TemplateContext): Promise<Template> {
  const file = readJsonFile(folder, stencilSettings);
  const defaults = toValue(file.content);
  if (!isMap(defaults)) throw file.errorAt([], 'expected an object, such as {"project": {"name": "shop"}}.');

  return {
    async interview(interview): Promise<Renderer> {
      const answers = await askLeaves(defaults, "", interview);
      return async () => plan(folder, new Map([...context.data, ...answers]), context);
    },
  };
}

async function askLeaves(defaults: Settings, prefix: string, interview: Interview): Promise<Settings> {
  const answers = new Map<string, Value>();
  for (const [key, value] of defaults) {
    const name = prefix + key;
    const answer = isMap(value)
      ? await askLeaves(value, `${name}.`, interview)
      : await interview.ask({ name, type: typeOf(value), default: value });
    answers.set(key, answer);
  }
  return answers;
}

/** Stencil itself crashes on a default that is not a string. Here it keeps its type. */
function typeOf(value: Value): QuestionType {
  if (typeof value === "boolean") return "boolean";
  if (typeof value === "number") return "number";
  return Array.isArray(value) ? "list" : "text";
}

function plan(folder: string, settings: Settings, { keepGit, warn }: TemplateContext): Plan {
  const data = fromJson(settings, "int");
  const render: Render = (source, file) => executeTemplate(parseTemplate(source, { file }), data);
  const treat: Treatment = ({ name, path }) =>
    path === ".stencil" ? [] : [{ name: render(name, path), render, inside: treat }];

  const top = listFolder(folder);
  const gitFolder = top.filter(({ name, kind }) => keepGit && name === ".git" && kind === "folder");
  const kept = gitFolder
    .flatMap((entry) => [entry, ...listTree(folder, entry.path)])
    .filter(({ kind }) => kind !== "link")
    .map(plannedCopy);

  // Stencil writes into the current folder, so a template that wants a folder of its own holds just that.
  const [only, ...others] = top.filter(({ name }) => name !== ".git" && name !== ".stencil");
  const isProject = only?.kind === "folder" && only.name.includes("{{") && others.length === 0;
  const name = isProject ? renderedPath("", render(only.name, only.path), only.path) : undefined;
  return {
    folder: name,
    entries: [...planFolder({ root: folder, warn }, treat, name && only?.path), ...kept],
  };
}
