/** Go templates as Diecast's own format speaks them: Packman's delimiters, more functions, and no silent typos. */
import { textFromBytes } from "../../languages/go-template/byte-text.ts";
import { evaluateAction, executeTemplate } from "../../languages/go-template/execute.ts";
import { parseTemplate } from "../../languages/go-template/parse.ts";
import type { ParsedTemplate, Statement } from "../../languages/go-template/syntax.ts";
import { fromJson, type Value } from "../../languages/go-template/values.ts";
import { TemplateError } from "../../languages/template-error.ts";
import type { TemplateEntry } from "../../template-files.ts";
import { readEntry } from "../../template-files.ts";
import type { Render } from "../go-files.ts";
import { diecastManifest } from "../markers.ts";
import { delimiters } from "../packman/conventions.ts";
import { templateFunctions } from "./functions.ts";
import type { Place } from "./manifest.ts";

/** What a template sees as its dot. */
export type Data = Map<string, Value>;

/** Something from the manifest, parsed at once so that a fault shows whichever way the answers go. */
export type Compiled<Result> = (data: Data) => Result;

export interface Language {
  renderer(data: Data): Render;
  text(source: string, place: Place): Compiled<string>;
  expression(source: string, place: Place): Compiled<Value>;
}

export function toData(values: object): Data {
  return fromJson(values, "int") as Data;
}

export function createLanguage(now: Date, partialEntries: readonly TemplateEntry[]): Language {
  const functions = templateFunctions(now);
  const parse = (source: string, file = diecastManifest): ParsedTemplate =>
    parseTemplate(source, { file, delimiters, functions });
  const partials = new Map<string, readonly Statement[]>();
  for (const file of partialEntries.filter(({ kind }) => kind === "file")) {
    const { definitions } = parse(textFromBytes(readEntry(file)), file.path);
    for (const [name, body] of definitions) partials.set(name, body);
  }
  const options = { partials, strict: true };

  return {
    renderer: (data) => (source, file) => executeTemplate(parse(source, file), data, options),
    text(source, place): Compiled<string> {
      const template = reportingAt(place, () => parse(source));
      return (data) => reportingAt(place, () => executeTemplate(template, data, options));
    },
    expression(source, place): Compiled<Value> {
      const [left, right] = delimiters;
      const wrapped = source.startsWith(left) ? source : `${left} ${source} ${right}`;
      const [action, ...more] = reportingAt(place, () => parse(wrapped)).body;
      if (action?.kind !== "action" || more.length > 0)
        throw place.error('expected one expression, such as eq .db "postgres".');
      return (data) => reportingAt(place, () => evaluateAction(action, data, options));
    },
  };
}

/** A line and column within a JSON string would mislead, so the error moves to the string's place in the file. */
function reportingAt<Result>(place: Place, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof TemplateError ? place.error(error.reason) : error;
  }
}
