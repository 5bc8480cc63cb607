/** Turns `cookiecutter.json` into questions, and their answers into the template's variables. */
import { InputError } from "../../../input/input-error.ts";
import { sameValue } from "../../answers/values.ts";
import { str } from "../../languages/jinja/python/repr.ts";
import { Dict, type Value } from "../../languages/jinja/python/values.ts";
import { TemplateError } from "../../languages/template-error.ts";
import type { Value as Answer, Interview } from "../../template.ts";
import { deepCopy, toAnswer, toPython } from "./convert.ts";
import type { Engine } from "./engine.ts";
import { faultAt, type Manifest } from "./manifest.ts";
import { overridden } from "./overrides.ts";
import { fitted, toQuestion } from "./questions.ts";

/** What every file sees. Files may change it. */
export type Variables = {
  readonly cookiecutter: Dict;
  /** The public variables before they were rendered, each choice with all its options. */
  readonly _cookiecutter: Dict;
};

interface Asking {
  readonly manifest: Manifest;
  readonly engine: Engine;
  readonly interview: Interview;
  /** The variables so far. */
  readonly cookiecutter: Dict;
}

export async function askVariables(
  manifest: Manifest,
  engine: Engine,
  interview: Interview,
): Promise<Variables> {
  const written = manifest.variables.entries().map(([key, value]) => [str(key), deepCopy(value)] as const);
  const cookiecutter = new Dict([], { ordered: true });
  const unrendered = new Dict(written.filter(([name]) => !name.startsWith("_")));
  const asking = { manifest, engine, interview, cookiecutter };

  async function settle(name: string, value: Value): Promise<void> {
    const { answer, isDefault } = await ask(name, value, asking);
    cookiecutter.set(name, answer);
    if (!isDefault && unrendered.has(name)) unrendered.set(name, overridden(value, answer) ?? value);
  }

  // Dictionaries come last, so they may use any other variable. Private ones are there from the start.
  const waits = (name: string, value: Value): boolean => value instanceof Dict && isRendered(name);
  for (const [name, value] of written) {
    if (!waits(name, value) || name.startsWith("__")) await settle(name, value);
  }
  for (const [name, value] of written) if (waits(name, value)) await settle(name, value);

  const inWrittenOrder = new Dict([...written, ...cookiecutter.entries()], { ordered: true });
  return { cookiecutter: inWrittenOrder, _cookiecutter: unrendered };
}

/** `_x` stays as written. `__x` is rendered, though nobody is asked for it. */
function isRendered(name: string): boolean {
  return !name.startsWith("_") || name.startsWith("__");
}

async function ask(
  name: string,
  written: Value,
  asking: Asking,
): Promise<{ answer: Value; isDefault: boolean }> {
  const { manifest, engine, interview, cookiecutter } = asking;
  const render = async (value: Value, file: string): Promise<Value> =>
    isRendered(name)
      ? renderValue(value, (source) => engine.render({ file, source }, { cookiecutter }))
      : value;

  // A default that cannot be rendered matters only if it is needed: some templates insist on an answer that way.
  let fault: TemplateError | undefined;
  const rendered = await render(written, name).catch((error) => {
    if (!(error instanceof TemplateError)) throw error;
    if (typeof written !== "string") throw faultAt(manifest, name, error.reason);
    fault = faultAt(manifest, name, `${error.reason} Give an answer with --set ${name}=<value>.`);
    return "";
  });

  const question = toQuestion(name, rendered, manifest.prompts.get(name));
  let isGiven = false;
  const expand = async (given: Answer): Promise<Answer> => {
    isGiven = true;
    return toAnswer(await render(toPython(fitted(given, question)), `the answer "${name}"`));
  };
  const answer = await interview
    .ask({ ...question, expand, ...(fault && { default: undefined }) })
    .catch((error) => Promise.reject(fault && !isGiven && error instanceof InputError ? fault : error));
  if (fault && answer === null) throw fault;

  const isDefault = sameValue(answer, question.default ?? null);
  const value = toPython(answer);
  if (!question.hidden) return { answer: value, isDefault };
  // An answer is JSON, which cannot hold all that a private variable can: 1.0, or an OrderedDict.
  if (isDefault) return { answer: rendered, isDefault };
  return { answer: rendered instanceof Dict ? (overridden(rendered, value) ?? value) : value, isDefault };
}

/** Renders every text in `value`, keys too. A number becomes text. */
async function renderValue(value: Value, renderText: (source: string) => Promise<string>): Promise<Value> {
  if (value === null || typeof value === "boolean") return value;
  if (Array.isArray(value)) {
    const items: Value[] = [];
    for (const item of value) items.push(await renderValue(item, renderText));
    return items;
  }
  if (!(value instanceof Dict)) return renderText(str(value));
  const members = new Dict();
  for (const [key, member] of value.entries()) {
    members.set(await renderValue(key, renderText), await renderValue(member, renderText));
  }
  return members;
}
