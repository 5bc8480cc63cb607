import { writeCsvCell } from "../csv-cell.ts";
import { type Cell, cellText, jsonText, reasonColumn, type Table } from "../read/table.ts";
import type { Item } from "./batches.ts";

export interface BadRow {
  readonly line: number;
  readonly problems: readonly string[];
}

/** Takes the text of a file of bad rows, piece by piece. It is not called if there are none. */
export type BadRowsSink = (text: string, format: "csv" | "jsonl") => void | Promise<void>;

/** Writes bad rows as they came, each with its reasons, in a form that can be mended and imported. */
export function badRowsWriter(table: Table, sink: BadRowsSink): (items: readonly Item[]) => Promise<void> {
  const { columns, delimiter = "," } = table;
  const reason = ({ row, problems }: Item): string => `Row ${row.line}: ${problems.join(" ")}`;
  const kept = <T>(cells: readonly T[]): T[] =>
    columns.flatMap((name, at) => (name === reasonColumn ? [] : [cells[at] as T]));
  const csvLine = (cells: readonly Cell[]): string =>
    `${cells.map((cell) => writeCsvCell(cell === undefined ? cell : cellText(cell), delimiter)).join(delimiter)}\n`;

  function jsonLine(item: Item): string {
    const { cells, problem } = item.row;
    const entries =
      problem === undefined
        ? columns.map((name, at) => [name, cells[at]] as const)
        : [["unreadable", cells[0]] as const];
    const record = new Map(
      entries.flatMap(([name, cell]) => (cell === undefined ? [] : [[name, cell] as const])),
    );
    return `${jsonText(record.set(reasonColumn, reason(item)))}\n`;
  }

  // The mark makes Excel read the file as UTF-8.
  let header = `\uFEFF${csvLine([...kept(columns), reasonColumn])}`;
  return async (items) => {
    if (items.length === 0) return;
    if (table.format === "json") return sink(items.map(jsonLine).join(""), "jsonl");
    const lines = items.map((item) =>
      csvLine([...kept(item.row.cells), reason(item), ...item.row.cells.slice(columns.length)]),
    );
    const text = header + lines.join("");
    header = "";
    return sink(text, "csv");
  };
}
