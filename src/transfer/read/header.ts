import { InputError } from "../../input/input-error.ts";
import { quote } from "../../runtime/schema/service-error.ts";
import type { Reading } from "../reading.ts";
import { findHeader, rivalHeader, shown } from "./find-header.ts";
import { withoutFooter } from "./footer.ts";
import { cellText, extent, isBlank, isFilled, type Row, type Table } from "./table.ts";

/** All the rows of a sheet or a CSV file, from its first. */
export type Grid = () => AsyncIterable<readonly Row[]>;

const sampleRows = 100;

/** Finds the header, and gives the rows below it. `fieldNames` are loose names that a header is likely to have. */
export async function readUnderHeader(
  grid: Grid,
  { name, format }: Pick<Table, "name" | "format">,
  { headerRow, onNotice }: Reading,
  fieldNames?: ReadonlySet<string>,
): Promise<Pick<Table, "columns" | "rows">> {
  const from = Number(headerRow ?? 0);
  if (!Number.isInteger(from))
    throw new InputError(`--header-row ${headerRow}: Give a row's number, from 1.`);
  const sample = await sampleOf(grid, from);
  const header = headerRow === undefined ? findHeader(sample, name, fieldNames) : sample[0];
  if (header === undefined)
    throw new InputError(
      `${name}: There is no header here: ${from > 0 ? "the rows end before it" : "it is empty"}.`,
    );

  // The rows are read several times, and each remark is made once.
  const said = new Set<string>();
  const notice = (text: string): void => {
    if (!said.has(text)) onNotice?.(text);
    said.add(text);
  };
  const [top = header] = sample;
  if (top !== header)
    notice(
      `Row ${header.line} is the header. What is above it, from ${quote(shown(top))}, is left out. --header-row sets another.`,
    );

  const table = sample.slice(sample.indexOf(header));
  const rival = headerRow === undefined && fieldNames === undefined ? rivalHeader(table) : undefined;
  if (rival !== undefined)
    notice(
      `Row ${header.line}, ${quote(shown(header))}, is read as the header. If it is a title, add --header-row ${rival.line}.`,
    );
  // In CSV a cell beyond the header means a stray delimiter. In a sheet it is a column without a name.
  const width = Math.min(Math.max(...table.map(extent)), format === "csv" ? header.cells.length : Infinity);
  const places = Array.from({ length: width }, (_, at) => at);
  const kept = places.filter((at) => table.some(({ cells }) => isFilled(cells[at])));
  const unused = places.filter((at) => !kept.includes(at));
  // Files that were joined end to end repeat their header.
  const isRecord = (row: Row): boolean =>
    row.line > header.line &&
    !isBlank(row) &&
    (kept.length === 1 || kept.some((at) => row.cells[at] !== header.cells[at]));

  function fit(row: Row): Row {
    const { line, cells } = row;
    if (format === "csv" && cells.length === 1 && width > 2)
      return {
        line,
        cells,
        problem: `${quote(shown(row))} is a single cell, where the header has ${width}. Remove it if it is a note.`,
      };
    if (format === "csv" && cells.length < width)
      notice("Some rows end early. Their last columns are read as empty.");
    if (cells.length <= width && unused.length === 0) return row;
    const strays = [...unused.map((at) => cells[at]), ...cells.slice(width)].filter(isFilled);
    const advice = format === "csv" ? "Put text that holds the delimiter in quotes." : "Name its column.";
    const problem =
      strays.length > 0 ? `${quote(cellText(strays[0]))} is under no header. ${advice}` : row.problem;
    return { line, cells: [...kept.map((at) => cells[at]), ...strays], problem };
  }

  async function* records(): AsyncIterable<Row[]> {
    for await (const rows of grid()) yield rows.filter(isRecord).map(fit);
  }
  return {
    columns: uniqueNames(kept.map((at) => cellText(header.cells[at]).trim() || `column ${at + 1}`)),
    rows: () => withoutFooter(records(), kept.length, notice),
  };
}

async function sampleOf(grid: Grid, from: number): Promise<Row[]> {
  const sample: Row[] = [];
  for await (const rows of grid()) {
    for (const row of rows) if (row.line >= from && !isBlank(row)) sample.push(row);
    if (sample.length >= sampleRows) break;
  }
  return sample.slice(0, sampleRows);
}

function uniqueNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((written) => {
    const name = written.replace(/\s+/g, " ");
    let unique = name;
    for (let count = 2; taken.has(unique); count++) unique = `${name} (${count})`;
    taken.add(unique);
    return unique;
  });
}
