import type { z } from "zod";
import { type FileProblem, showProblem } from "../input/problems.ts";
import type { Document, Path } from "../input/read-document.ts";
import { suggest } from "../input/suggest.ts";

export interface Problem {
  readonly path: Path;
  /** What is wrong, and how to mend it. */
  readonly message: string;
}

type KeyTable = Record<string, z.ZodType>;

/** The keys that were given with a value of the right form. */
export type Keys<Table extends KeyTable> = { [Key in keyof Table]?: z.infer<Table[Key]> };

/** Gathers the problems of one document. Checking goes on after each, with whatever could be read. */
export class Checker {
  readonly document: Document;
  readonly problems: Problem[] = [];

  constructor(document: Document) {
    this.document = document;
  }

  report(path: Path, message: string): void {
    this.problems.push({ path, message });
  }

  /** Reads an object key by key. A key without a value counts as left out. */
  readKeys<Table extends KeyTable>(
    table: Table,
    value: unknown,
    path: Path,
    required: Partial<Record<keyof Table, string>>,
  ): Keys<Table> {
    const example = Object.entries(required).map(([key, sample]) => `${key}: ${sample}`);
    if (typeof value !== "object" || value === null || Array.isArray(value)) {
      this.report(path, `Expected keys and values, such as { ${example.join(", ")} }.`);
      return {};
    }

    const given = new Map(Object.entries(value).filter(([, item]) => item !== null));
    const keys: Record<string, unknown> = {};
    for (const key of Object.keys(value)) {
      const schema = Object.hasOwn(table, key) ? table[key] : undefined;
      if (schema === undefined)
        this.report([...path, key], `Unknown key "${key}". ${suggest(key, Object.keys(table))}`);
      if (schema === undefined || !given.has(key)) continue;
      const { data, error } = schema.safeParse(given.get(key));
      keys[key] = data;
      for (const issue of error?.issues ?? [])
        this.report([...path, key, ...(issue.path as Path)], issue.message);
    }
    for (const [key, sample] of Object.entries(required)) {
      if (given.has(key)) continue;
      if (key in value)
        this.report([...path, key], `The key "${key}" has no value. Give it one, as in ${key}: ${sample}.`);
      else this.report(path, `The key "${key}" is missing. Add it, as in ${key}: ${sample}.`);
    }
    return keys as Keys<Table>;
  }

  /** The problems with their places, in the file's order. */
  placed(): FileProblem[] {
    return this.problems
      .map(({ path, message }) => ({
        ...this.document.positionOf(path),
        path: showPath(path),
        text: message,
      }))
      .sort((a, b) => a.line - b.line || a.column - b.column);
  }

  /** One line for each problem. */
  lines(): string[] {
    return this.placed().map(showProblem);
  }
}

export function showPath(path: Path): string {
  return path
    .map((step, index) => (typeof step === "number" ? `[${step}]` : index > 0 ? `.${step}` : step))
    .join("");
}
