import { quote } from "../../runtime/schema/service-error.ts";
import { isFigure, shown } from "./find-header.ts";
import { cellText, filled, type Row } from "./table.ts";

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
  if (last !== undefined && end > 0 && isTotal(last)) {
    notice(
      `Row ${last.line}, ${quote(shown(last))}, is a total and is left out. Move it up if it is a record.`,
    );
    tail.pop();
  }
  yield [...tail, ...rest];
}

function isTotal(row: Row): boolean {
  const [label, ...figures] = filled(row);
  return /^(?:(?:grand )?totals?|summe?|gesamt):?$/i.test(cellText(label)) && figures.every(isFigure);
}
