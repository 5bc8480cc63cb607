import { InputError } from "../../input/input-error.ts";
import { unguard } from "../csv-cell.ts";
import { AmbiguityError, type Reading } from "../reading.ts";
import { CsvParser, type CsvRow } from "./csv-parser.ts";
import { type Grid, readUnderHeader } from "./header.ts";
import { type Cell, exportMark, isBlank, type Row, type Table, tidy } from "./table.ts";
import type { TextFile } from "./text-file.ts";

const delimiters = { tab: "\t", semicolon: ";", comma: ",", pipe: "|" };

/** Excel's way to name the delimiter, on a line above the header. */
const declaration = /^"?sep=(.)"?[ ,;]*(?=[\r\n])/i;

export async function openCsv(
  file: TextFile,
  reading: Reading,
  fieldNames?: ReadonlySet<string>,
): Promise<Table> {
  let head = "";
  for await (const chunk of file.chunks()) {
    head += chunk;
    if (head.length > 100_000 && head.includes("\n", 50_000)) break;
    if (head.length > 1_000_000) break;
  }
  const delimiter =
    chosen(reading.delimiter) ?? declaration.exec(head)?.[1] ?? findDelimiter(head, file.name);
  const needsQuotes = (text: string): boolean => /["\r\n]/.test(text) || text.includes(delimiter);

  async function* parse(): AsyncIterable<CsvRow[]> {
    const parser = new CsvParser(file.name, delimiter);
    let isFirst = true;
    for await (const chunk of file.chunks()) {
      yield parser.read(isFirst ? chunk.replace(declaration, "") : chunk);
      isFirst = false;
    }
    yield parser.read();
  }

  // Quotes that the syntax does not ask for mark text as exact, unless the file's writer puts them everywhere.
  const first = firstRows(head, delimiter);
  const quotesFreely = first.some(({ cells, quoted }) =>
    quoted.some((at) => /^\w+( \w+)*$/.test(cells[at] ?? "")),
  );
  const isExport = !quotesFreely && first.some(({ cells }) => cells.includes(exportMark));
  const toRow = ({ line, cells: texts, quoted }: CsvRow): Row => {
    const cells: Cell[] = texts.map((text) => {
      const tidied = tidy(text);
      return tidied && unguard(tidied);
    });
    for (const at of quotesFreely ? [] : quoted) {
      const text = texts[at] ?? "";
      if (isExport || !needsQuotes(text)) cells[at] = unguard(text);
    }
    return { line, cells };
  };

  const grid: Grid = async function* (): AsyncIterable<Row[]> {
    for await (const rows of parse()) yield rows.map(toRow);
  };
  const table = { name: file.name, format: "csv", delimiter, close(): void {} } as const;
  return { ...table, ...(await readUnderHeader(grid, table, reading, fieldNames)) };
}

function chosen(answer: string | undefined): string | undefined {
  if (answer === undefined) return undefined;
  const delimiter = { ...delimiters, "\\t": "\t" }[answer] ?? answer;
  if (/^[^"\r\n \w]$/.test(delimiter)) return delimiter;
  throw new InputError(
    `--delimiter ${answer}: Give one sign, or one of ${Object.keys(delimiters).join(", ")}.`,
  );
}

function firstRows(head: string, delimiter: string): CsvRow[] {
  const parser = new CsvParser("", delimiter);
  const rows: CsvRow[] = [];
  try {
    for (const [line] of `${head.replace(declaration, "")}\n`.matchAll(/[^\r\n]*[\r\n]+/g)) {
      if (rows.push(...parser.read(line).filter((row) => !isBlank(row))) >= 200) break;
    }
  } catch {
    // With the wrong delimiter, quotes make no sense. With the right one, reading the file reports it.
  }
  return rows;
}

/** The delimiter that splits the most rows, a header among them, into the same number of cells. */
function findDelimiter(head: string, name: string): string {
  const scored = Object.entries(delimiters).map(([word, delimiter]) => {
    const rows = firstRows(head, delimiter);
    const counts = new Map<number, number>();
    for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
    const [width = 1, agreeing = 0] =
      [...counts].filter(([it]) => it > 1).sort((a, b) => b[1] - a[1])[0] ?? [];
    const header = rows.findIndex(({ cells }) => cells.length === width);
    // Under a header that it does not split, a comma is text or a decimal mark.
    const isSplit =
      (rows[0]?.cells.length ?? 0) > 1 ||
      (header >= 0 && looksNamed(rows[header], rows.length - header - agreeing));
    return { word, delimiter, width, score: isSplit ? agreeing : 0 };
  });
  const [best, next] = scored.sort((a, b) => b.score - a.score || b.width - a.width);
  if (best === undefined || best.score === 0) return singleColumn(head);
  // Tabs are never text. Between the others, only a dead heat is in doubt.
  if (best.delimiter === "\t" || next?.score !== best.score || next.width !== best.width)
    return best.delimiter;
  const text = "The cells could be separated in two ways.";
  throw new AmbiguityError(name, [
    { option: "delimiter", text, choices: [{ value: best.word }, { value: next.word }] },
  ]);
}

/** Whether a row below a title can be a header: it has words, and hardly a row after it has another width. */
function looksNamed(row: CsvRow | undefined, misfits: number): boolean {
  const cells = row?.cells ?? [];
  return cells.some((cell) => /\p{L}/u.test(cell)) && (cells.length > 2 || misfits === 0);
}

/** A file of one column is read with a delimiter that none of its cells has bare. */
function singleColumn(head: string): string {
  const bare = head.replace(/"[^"]*"/g, "");
  return [",", ";", "\t"].find((delimiter) => !bare.includes(delimiter)) ?? ",";
}
