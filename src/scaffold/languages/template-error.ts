import { InputError } from "../../input/input-error.ts";

/** A place in a template's text. */
export interface SourcePosition {
  readonly file: string;
  readonly source: string;
  /** Index into `source`. */
  readonly offset: number;
}

/** How much of a long line is shown on each side of the mark. */
const margin = 60;

/** A fault in a template, shown as `file:line:column: reason` above the marked line. */
export class TemplateError extends InputError {
  override readonly name: string = "TemplateError";
  readonly reason: string;

  constructor(reason: string, { file, source, offset }: SourcePosition) {
    const earlier = source.slice(0, offset).split("\n");
    const before = earlier.at(-1) ?? "";
    const [after = ""] = source.slice(offset, offset + margin).split(/\r?\n/);
    const lead = before.slice(-margin);
    const gutter = `  ${earlier.length} | `;
    super(
      [
        `${file}:${earlier.length}:${before.length + 1}: ${reason}`,
        `${gutter}${lead}${after}`,
        `${"| ".padStart(gutter.length)}${lead.replace(/[^\t]/gu, " ")}^`,
      ].join("\n"),
    );
    this.reason = reason;
  }
}
