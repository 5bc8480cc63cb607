import { InputError } from "../../input/input-error.ts";
import { excerpt, quote } from "../../runtime/schema/service-error.ts";
import { AmbiguityError, looseName, type Reading } from "../reading.ts";
import { type Cell, cellText, type Row, type Table } from "./table.ts";

/** All the rows of a sheet or a CSV file, from its first. */
export type Grid = () => AsyncIterable<readonly Row[]>;

const sampleRows = 100;

const isFilled = (cell: Cell): boolean => cell !== undefined && (typeof cell !== "string" || /\S/.test(cell));
const filled = ({ cells }: Row): Cell[] => cells.filter(isFilled);
const extent = ({ cells }: Row): number => cells.findLastIndex(isFilled) + 1;
const shown = (row: Row): string => excerpt(filled(row).map(cellText).join(", "));

export function isBlank({ cells }: Row): boolean {
  return !cells.some(isFilled);
}

/** Finds the header, and gives the rows below it. `fieldNames` are loose names that a header is likely to have. */
export async function readUnderHeader(
  grid: Grid,
  { name, format }: Pick<Table, "name" | "format">,
  reading: Reading,
  fieldNames?: ReadonlySet<string>,
): Promise<Pick<Table, "columns" | "rows">> {
  const from = Number(reading.headerRow ?? 0);
  if (!Number.isInteger(from))
    throw new InputError(`--header-row ${reading.headerRow}: Give a row's number, from 1.`);
  const sample: Row[] = [];
  for await (const rows of grid()) {
    for (const row of rows) if (row.line >= from && !isBlank(row)) sample.push(row);
    if (sample.length >= sampleRows) break;
  }
  sample.splice(sampleRows);
  const isKnown = (cell: Cell): boolean => fieldNames?.has(looseName(cellText(cell))) ?? false;
  const named = sample.find(
    (row) => filled(row).filter(isKnown).length * 2 > filled(row).length && filled(row).length > 1,
  );
  const header = reading.headerRow === undefined ? (named ?? findHeader(sample, name)) : sample[0];
  if (header === undefined)
    throw new InputError(
      `${name}: There is no header here: ${from > 0 ? "the rows end before it" : "it is empty"}.`,
    );
  if (sample[0] !== undefined && sample[0] !== header) {
    reading.onNotice?.(
      `Row ${header.line} is the header. What is above it, from ${quote(shown(sample[0]))}, is left out. --header-row sets another.`,
    );
  }

  const below = sample.filter(({ line }) => line > header.line);
  // In CSV a cell beyond the header means a stray delimiter. In a sheet it is a column without a name.
  const width = Math.min(
    Math.max(...[header, ...below].map(extent)),
    format === "csv" ? header.cells.length : Infinity,
  );
  const kept = Array.from({ length: width }, (_, at) => at).filter((at) =>
    [header, ...below].some(({ cells }) => isFilled(cells[at])),
  );
  const unnamed = Array.from({ length: width }, (_, at) => at).filter((at) => !kept.includes(at));
  const isHeader = ({ cells }: Row): boolean =>
    kept.length > 1 && kept.every((at) => cells[at] === header.cells[at]);

  const fit = (row: Row): Row => {
    const { line, cells } = row;
    if (cells.length <= width && unnamed.length === 0) return row;
    const strays = [...unnamed.map((at) => cells[at]), ...cells.slice(width)].filter(isFilled);
    const advice = format === "csv" ? "Put text that holds the delimiter in quotes." : "Name its column.";
    const problem =
      strays.length > 0 ? `${quote(cellText(strays[0]))} is under no header. ${advice}` : row.problem;
    return { line, cells: [...kept.map((at) => cells[at]), ...strays], problem };
  };

  let hasWarned = false;
  async function* rows(): AsyncIterable<Row[]> {
    let short: Row | undefined;
    let last: Row | undefined;
    for await (const all of grid()) {
      const records = all.filter((row) => row.line > (header?.line ?? 0) && !isBlank(row) && !isHeader(row));
      if (format === "csv") short ??= records.find(({ cells }) => cells.length < width);
      last = records.at(-1) ?? last;
      yield records.map(fit);
    }
    if (hasWarned) return;
    hasWarned = true;
    if (short)
      reading.onNotice?.(
        `Some rows, from row ${short.line}, end early. Their last columns are read as empty.`,
      );
    if (last && /^(?:(?:grand |sub)?totals?|summe?|gesamt)\b/i.test(shown(last)))
      reading.onNotice?.(
        `The last row, ${quote(shown(last))}, looks like a total. It is read as a record; delete it if it is none.`,
      );
  }
  return {
    columns: uniqueNames(kept.map((at) => cellText(header.cells[at]).trim() || `column ${at + 1}`)),
    rows,
  };
}

/** The first row that names most of the table's columns. A title, a note or a date above it fills fewer. */
function findHeader(sample: readonly Row[], name: string): Row | undefined {
  const wide = sample.filter((row) => filled(row).length > 1);
  const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1] ?? 0;
  const usual = median(wide.map((row) => filled(row).length));
  const reach = median(wide.map(extent));
  const isLabel = (row: Row): boolean => filled(row).length === 2 && /:$/.test(cellText(filled(row)[0]));
  const fills = (row: Row): boolean =>
    filled(row).length >= usual - (extent(row) >= reach ? Math.ceil(usual / 4) : Math.floor(usual / 4));
  const header =
    (wide.length > 1 || wide[0] === sample.at(-1)
      ? wide.find((row) => fills(row) && !isLabel(row))
      : undefined) ?? loneHeader(sample);
  // Years are common headers. Other numbers and dates are not.
  const isValue = (cell: Cell): boolean =>
    /^[-+]?\d[\d.,:/ -]*$/.test(cellText(cell)) && !/^(?:1[89]|2[01])\d\d$/.test(cellText(cell));
  if (header === undefined || !filled(header).some(isValue)) return header;
  const text = `Row ${header.line} has numbers or dates, so it may be no header. If the file has none, add one. Or which row is it?`;
  const choices = sample
    .slice(0, sample.indexOf(header) + 3)
    .map((row) => ({ value: String(row.line), meaning: shown(row) }));
  throw new AmbiguityError(name, [{ option: "headerRow", text, choices }]);
}

/** Above a single column, only an empty row sets a title apart, where the other rows have none between them. */
function loneHeader([first, second, third]: readonly Row[]): Row | undefined {
  const isTitle = first && second && third && second.line > first.line + 1 && third.line === second.line + 1;
  return isTitle && /\S \S/.test(shown(first)) ? second : first;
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
