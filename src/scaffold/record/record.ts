/** Writes `.diecast/`: where a project came from, with which answers, and what was generated. */
import type { Answer } from "../answers/interview.ts";
import { isSecret, secretsOf } from "../answers/secrets.ts";
import { sameValue, showValue, toJson, toValue } from "../answers/values.ts";
import type { ConsentLog } from "../consent.ts";
import { recordFolder } from "../paths.ts";
import type { FetchedSource } from "../sources/fetch-source.ts";
import type { PlannedFile, Value } from "../template.ts";
import type { Output } from "../write/write-plan.ts";
import { type BaseFile, toBaseFile } from "./base.ts";

export const originPath = `${recordFolder}/origin.json`;
export const basePath = `${recordFolder}/base.json`;

export interface Generation {
  readonly source: FetchedSource;
  readonly answers: readonly Answer[];
  readonly consent: ConsentLog;
  readonly output: Output;
}

/** Nothing here depends on the time or on the project's place, so generating twice gives the same bytes. */
export function recordEntries({ source, answers, consent, output }: Generation): PlannedFile[] {
  const secrets = secretsOf(answers);
  const files = new Map([...output.files].map(([path, file]) => [path, toBaseFile(file, secrets)]));
  return [originEntry(source, answers, consent.skippedHooks.length > 0), baseEntry(files, output.hooked)];
}

export function originEntry(
  source: FetchedSource,
  answers: readonly Answer[],
  skipsHooks: boolean,
): PlannedFile {
  const secrets = secretsOf(answers);
  const kept = new Map<string, Value>();
  const withheld: string[] = [];
  for (const { question, value } of answers) {
    const isDefault = question.default !== undefined && sameValue(question.default, value);
    // An answer may be made from a secret, as a database URL is. A default needs no record to come back.
    if (!isSecret(question) && !secrets.some((secret) => showValue(value).includes(secret)))
      kept.set(question.name, value);
    else if (!isDefault) withheld.push(question.name);
  }
  const origin = {
    version: 1,
    template: Object.fromEntries(Object.entries(source.origin).filter(([, value]) => value !== undefined)),
    ...(skipsHooks && { hooks: false }),
    answers: kept,
    ...(withheld.length > 0 && { secrets: withheld }),
  };
  return { kind: "file", path: originPath, content: `${toJson(toValue(origin), "")}\n`, mode: 0o644 };
}

/** One line a file, so that git can merge two branches' updates. */
export function baseEntry(files: ReadonlyMap<string, BaseFile>, hooked: readonly string[]): PlannedFile {
  const rows = [...files.keys()]
    .sort()
    .map((path) => `    ${JSON.stringify(path)}: ${JSON.stringify(files.get(path))}`);
  const content = `{\n  "version": 1,\n  "hooked": ${toJson(hooked.toSorted())},\n  "files": {\n${rows.join(",\n")}\n  }\n}\n`;
  return { kind: "file", path: basePath, content, mode: 0o644 };
}
