/** Diecast's own format: Packman's, with the script optional, and a manifest of questions and file rules. */
import { InputError } from "../../../input/input-error.ts";
import { normalPath } from "../../paths.ts";
import type { PlannedEntry, Renderer, Template, TemplateContext, Value } from "../../template.ts";
import { listFolder, type TemplateEntry } from "../../template-files.ts";
import { planFolder } from "../go-files.ts";
import { diecastManifest, scriptFolder } from "../markers.ts";
import { askPackageName, packageFlags } from "../packman/conventions.ts";
import { openScript } from "../packman/script.ts";
import { applyRules, compileRule } from "./file-rules.ts";
import { createLanguage, toData } from "./language.ts";
import { readManifest } from "./manifest.ts";
import { compileQuestions } from "./questions.ts";

export async function readDiecast(folder: string, context: TemplateContext): Promise<Template> {
  const { manifest, place } = readManifest(folder);
  const { description, tags, questions, files = [] } = manifest;

  const partials = manifest.partials === undefined ? undefined : findFolder(folder, manifest.partials);
  if (manifest.partials !== undefined && partials === undefined)
    throw place.at("partials").error("the template has no such folder.");
  const language = createLanguage(context.now, partials === undefined ? [] : listAll(folder, partials));
  const leftOut = [diecastManifest, scriptFolder, partials ?? []].flat();
  const askAll = compileQuestions(questions ?? {}, { language, place, keys: [] });
  const rules = files.map((rule, index) => compileRule(rule, place.at("files", index), language));
  const nameFolder = language.text(manifest.folder ?? "", place.at("folder"));
  const script = await openScript(folder, context);

  return {
    description,
    tags,
    async interview(interview): Promise<Renderer> {
      const data = toData(context.data);
      const answers = new Map<string, Value>();
      await askAll({ interview, data, answers }, data);
      const projectFolder = nameFolder(data) || undefined;

      const flags = script && [
        ...context.data,
        ...answers,
        ...packageFlags(
          answers.get("package_name") ?? (await askPackageName(interview)),
          interview.destination,
          projectFolder,
        ),
        // Where the manifest lists the questions, any other flag is a typo.
        ...(questions === undefined ? interview.rest() : []),
      ];

      return async () => {
        const { copy = folder, reply = {} } = (await script?.(new Map(flags))) ?? {};
        const paths = listAll(copy).map(({ path }) => path);
        for (const rule of rules.filter(({ matches }) => !paths.some(matches))) {
          context.warn(rule.place.at("match").error("nothing in the template matches this.").message);
        }
        const treat = applyRules({
          language,
          leftOut,
          rules,
          data: new Map([...data, ...toData(reply)]),
          flags: {},
        });
        return { folder: projectFolder, entries: refuseClashes(planFolder(copy, treat)) };
      };
    },
  };
}

function findFolder(root: string, written: string): string | undefined {
  return listAll(root).find(({ kind, path }) => kind === "folder" && path === normalPath(written))?.path;
}

function listAll(root: string, path = ""): TemplateEntry[] {
  return listFolder(root, path).flatMap((entry) =>
    entry.kind === "folder" && entry.name !== ".git" ? [entry, ...listAll(root, entry.path)] : [entry],
  );
}

function refuseClashes(entries: PlannedEntry[]): PlannedEntry[] {
  const taken = new Set<string>();
  for (const { kind, path } of entries) {
    if (kind !== "folder" && taken.has(path)) {
      throw new InputError(
        `The template makes ${path} twice. The name of a repeated file must differ for each item.`,
      );
    }
    taken.add(path);
  }
  return entries;
}
