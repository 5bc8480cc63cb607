import { escapeRegExp, space } from "../python/text.ts";
import type { Syntax } from "./syntax.ts";

export type TagKind = "raw" | "variable" | "block" | "comment" | "lineStatement" | "lineComment";

/** A syntax as regular expressions. Each end also takes in the white space that its `-` or `trim_blocks` removes. */
export interface Delimiters {
  readonly syntax: Syntax;
  /** Finds the next tag. Group `2n + 1` is set if it is of `kinds[n]`, and the next group is its `-` or `+`. */
  readonly start: RegExp;
  readonly kinds: readonly TagKind[];
  readonly ends: Readonly<Record<TagKind, RegExp>>;
}

// JavaScript's own ^ and $ would also match at U+2028.
const lineStart = "(?<![^\\n])";
const lineEnd = "(?![^\\n])";

export function compileDelimiters(syntax: Syntax): Delimiters {
  const blockStart = escapeRegExp(syntax.block_start_string);
  const blockEnd = escapeRegExp(syntax.block_end_string);
  const variableEnd = escapeRegExp(syntax.variable_end_string);
  const closing = (mark: string): string =>
    `(?:\\+${mark}|-${mark}${space}*|${mark}${syntax.trim_blocks ? "\\n?" : ""})`;

  const marks: [kind: TagKind, mark: string | null, before: string][] = [
    ["variable", syntax.variable_start_string, ""],
    ["lineStatement", syntax.line_statement_prefix, `${lineStart}[ \\t\\v]*`],
    ["lineComment", syntax.line_comment_prefix, `(?:${lineStart}|(?<!${space}))(?:(?!\\n)${space})*`],
    ["comment", syntax.comment_start_string, ""],
    ["block", syntax.block_start_string, ""],
  ];
  // The longest mark is tried first, since one may begin with another.
  const starts = marks
    .flatMap(([kind, mark, before]) => (mark === null ? [] : [{ kind, mark, before }]))
    .sort((a, b) => b.mark.length - a.mark.length);
  const patterns = [
    `(${blockStart})([-+]?)${space}*raw${space}*(?:-${blockEnd}${space}*|${blockEnd})`,
    ...starts.map(({ mark, before }) => `(${before}${escapeRegExp(mark)})([-+]?)`),
  ];

  return {
    syntax,
    start: new RegExp(patterns.join("|"), "g"),
    kinds: ["raw", ...starts.map(({ kind }) => kind)],
    ends: {
      raw: new RegExp(`${blockStart}([-+]?)${space}*endraw${space}*${closing(blockEnd)}`, "g"),
      comment: new RegExp(closing(escapeRegExp(syntax.comment_end_string)), "g"),
      lineComment: new RegExp(lineEnd, "g"),
      variable: new RegExp(`-${variableEnd}${space}*|${variableEnd}`, "y"),
      block: new RegExp(closing(blockEnd), "y"),
      lineStatement: new RegExp(`${space}*(?:\\n|${lineEnd})`, "y"),
    },
  };
}
