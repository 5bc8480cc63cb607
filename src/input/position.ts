/** The line and column of an offset, both counted from 0. */
export function positionIn(text: string, offset: number): { line: number; column: number } {
  let line = 0;
  let start = 0;
  for (let end = text.indexOf("\n"); end >= 0 && end < offset; end = text.indexOf("\n", start)) {
    line++;
    start = end + 1;
  }
  return { line, column: offset - start };
}
