import { readFileSync } from "node:fs";
import { showValue } from "../answers/values.ts";
import type { Shape } from "../record/base.ts";
import { listTree } from "../template-files.ts";
import type { Rendering } from "./render-aside.ts";

/**
 * A script reads the real clock, which cannot be moved. So where scripts ran, a date in this year
 * counts as theirs, unless that very line is in the template or the user just gave that year.
 * Returns the way to get the shape of a line that has such a date.
 */
export function scriptDates({ source, given, consent }: Rendering): (line: string) => Shape | undefined {
  const year = String(new Date().getFullYear());
  if (!consent.granted || [...given].some(([, value]) => showValue(value).includes(year)))
    return () => undefined;

  const dayBefore = String.raw`\d\d?[-/.]\d\d?[-/.]|\d\d? [A-Z][a-z]{2,8} |[A-Z][a-z]{2,8} \d\d?, `;
  const dayAfter = String.raw`[-/]\d\d[-/]\d\d`;
  const time = String.raw`[T ]\d\d:[\d:.]+Z?`;
  const date = new RegExp(
    String.raw`(?<![\w.])(?:${dayBefore})?${year}(?:${dayAfter})?(?:${time})?(?!\w|\.\d)`,
  );
  const written = new Set(linesHolding(year, source.folder));
  return (line) =>
    line.includes(year) && date.test(line) && !written.has(line) ? line.split(date) : undefined;
}

function linesHolding(text: string, root: string): string[] {
  return listTree(root, "", ({ name }) => name === "node_modules")
    .filter(({ kind }) => kind === "file")
    .flatMap(({ location }) =>
      readFileSync(location, "latin1")
        .split(/\r?\n/)
        .filter((line) => line.includes(text)),
    );
}
