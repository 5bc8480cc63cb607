import { quote } from "../../runtime/schema/service-error.ts";
import { isFigure, shown } from "./find-header.ts";
import { type Cell, cellText, filled, isFilled, type Row } from "./table.ts";

const maxFooterRows = 20;

/** Holds back the last rows, to leave out a total and to mark the notes below a table as no records. */
export async function* withoutFooter(
  batches: AsyncIterable<readonly Row[]>,
  width: number,
  notice: (text: string) => void,
): AsyncIterable<Row[]> {
  let tail: Row[] = [];
  for await (const rows of batches) {
    const all = [...tail, ...rows];
    tail = all.splice(-maxFooterRows);
    yield all;
  }

  const end = tail.findLastIndex((row) => filled(row).length > 1);
  const [last, next] = [tail[end], tail[end + 1]];
  const hasNotes = width > 2 && last && next && next.line > last.line + 1 && / /.test(shown(next));
  const rest = tail.splice(end + 1).map((row) => {
    const problem = `${quote(shown(row))} stands alone below the table. Remove it if it is a note.`;
    return hasNotes ? { ...row, problem } : row;
  });
  if (last !== undefined && end > 0 && looksLikeTotal(last)) {
    const row = `Row ${last.line}, ${quote(shown(last))},`;
    if (canBeSum(last, tail.slice(0, end))) {
      notice(`${row} is a total and is left out. Move it up if it is a record.`);
      tail.pop();
    } else notice(`${row} is no sum of the rows above, and is read as a record. Remove it if it is a total.`);
  }
  yield [...tail, ...rest];
}

function looksLikeTotal(row: Row): boolean {
  const [label, ...figures] = filled(row);
  return /^(?:(?:grand )?totals?|summe?|gesamt):?$/i.test(cellText(label)) && figures.every(isFigure);
}

/** Total is also a name. A sum holds no date, and in some column reaches each of the amounts above it. */
function canBeSum({ cells }: Row, above: readonly Row[]): boolean {
  if (cells.some((cell) => /^(?:\d{4}([-/.])\d\d?\1\d|\d\d?([-/.])\d\d?\2\d\d)/.test(cellText(cell))))
    return false;
  return cells.some((cell, at) => {
    if (!isFigure(cell)) return false;
    const sum = plainAmount(cell);
    const parts = above
      .map((row) => row.cells[at])
      .filter(isFilled)
      .map(plainAmount);
    return [sum, ...parts].some(Number.isNaN) || parts.every((part) => part <= sum);
  });
}

/** NaN for a negative amount, and for one that depends on which the decimal mark is. */
function plainAmount(cell: Cell): number {
  const text = cellText(cell);
  return /^\d+(?:[.,]\d\d?)?$/.test(text) ? Number(text.replace(",", ".")) : Number.NaN;
}
