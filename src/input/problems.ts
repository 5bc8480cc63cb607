import { InputError } from "./input-error.ts";

/** A fault at a place in a file. Lines and columns count from 1, and one without them is the whole file's. */
export interface FileProblem {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
  /** The way to the value, such as `fields[0].type`. */
  readonly path?: string;
  /** One sentence for what is wrong, and any further ones for how to mend it. */
  readonly text: string;
}

const maxShown = 100;

/** Keeps the places apart from the words, so that an editor can mark them. */
export class ProblemsError extends InputError {
  override readonly name: string = "ProblemsError";
  readonly problems: readonly FileProblem[];

  /** By default the message is a line for each problem. */
  constructor(problems: readonly FileProblem[], options?: ErrorOptions & { readonly message?: string }) {
    const more = problems.length > maxShown ? [`And ${problems.length - maxShown} more.`] : [];
    super(options?.message ?? [...problems.slice(0, maxShown).map(showProblem), ...more].join("\n"), options);
    this.problems = problems;
  }
}

export function showProblem({ file, line, column, path, text }: FileProblem): string {
  return [[file, line, column].filter(Boolean).join(":"), path, text].filter(Boolean).join(": ");
}

/** A problem as `--json` prints it. */
export function problemJson({ file, line = 1, column = 1, path, text }: FileProblem): object {
  // A full stop inside quotes is the user's, and ends no sentence.
  const end = text.replace(/"[^"]*"/g, (quoted) => "_".repeat(quoted.length)).search(/(?<=\.) [A-Z]/);
  const [message, fix] = end < 0 ? [text, null] : [text.slice(0, end), text.slice(end + 1)];
  return { file, line, column, severity: "error", path: path || null, message, fix };
}
