import { InputError } from "../../input/input-error.ts";

export interface CsvRow {
  readonly line: number;
  readonly cells: string[];
  /** The indexes of the cells that stood in quotes. */
  readonly quoted: number[];
}

/** Well over a record's limit. A longer row is a quote that was never closed. */
export const maxRowLength = 16 * 1024 * 1024;

const [quote, space, lineFeed, carriageReturn] = [0x22, 0x20, 0x0a, 0x0d];

/** RFC 4180 with any line ends, and with spaces around quotes. It tells `""` from a cell with nothing in it. */
export class CsvParser {
  readonly #name: string;
  readonly #delimiter: number;
  #text = "";
  #offset = 0;
  #line = 1;

  constructor(name: string, delimiter: string) {
    this.#name = name;
    this.#delimiter = delimiter.charCodeAt(0);
  }

  /** The rows that `chunk` completes. Without a chunk, the text has ended. */
  read(chunk?: string): CsvRow[] {
    const rest = this.#text.slice(this.#offset);
    if (rest.length > maxRowLength) this.#fail("This row is over the limit of 16 MiB. Is a quote left open?");
    this.#text = rest + (chunk ?? "\n");
    this.#offset = 0;
    const rows: CsvRow[] = [];
    for (let row = this.#row(chunk === undefined); row !== undefined; row = this.#row(chunk === undefined))
      rows.push(row);
    if (chunk === undefined && this.#offset < this.#text.length)
      this.#fail("A quote opens in this row and never closes. Close it, or double it if it is text.");
    return rows;
  }

  #row(isLast: boolean): CsvRow | undefined {
    const text = this.#text;
    const row: CsvRow = { line: this.#line, cells: [], quoted: [] };
    let lines = 1;
    for (let start = this.#offset; ; ) {
      let end = start;
      while (text.charCodeAt(end) === space) end++;
      const open = text.charCodeAt(end) === quote ? end : -1;
      const close = open < 0 ? end : closingQuote(text, open);
      if (close < 0) return undefined;
      end = this.#cellEnd(close);
      if (end === text.length) return undefined;

      if (open < 0) {
        row.cells.push(text.slice(start, end));
      } else {
        const content = text.slice(open + 1, close);
        const breaks = content.match(/\r\n?|\n/g)?.length ?? 0;
        const isWhole = end === close + 1 || text.slice(close + 1, end).trim() === "";
        if (isWhole) row.quoted.push(row.cells.length);
        else if (breaks > 0 || content.includes(String.fromCharCode(this.#delimiter)))
          this.#fail("A quoted cell goes on after its closing quote. Double the quotes that are text.");
        // `"Big" Jim` was never quoted: its quotes are text.
        row.cells.push(isWhole ? content.replaceAll('""', '"') : text.slice(start, end));
        lines += breaks;
      }

      start = end + 1;
      const mark = text.charCodeAt(end);
      if (mark === this.#delimiter) continue;
      if (mark === carriageReturn && start === text.length && !isLast) return undefined;
      this.#offset = mark === carriageReturn && text.charCodeAt(start) === lineFeed ? start + 1 : start;
      this.#line += lines;
      return row;
    }
  }

  #cellEnd(from: number): number {
    const text = this.#text;
    const delimiter = this.#delimiter;
    for (let at = from; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === delimiter || code === lineFeed || code === carriageReturn) return at;
    }
    return text.length;
  }

  #fail(reason: string): never {
    throw new InputError(`${this.#name}:${this.#line}: ${reason}`);
  }
}

function closingQuote(text: string, open: number): number {
  let at = text.indexOf('"', open + 1);
  while (at >= 0 && text.charCodeAt(at + 1) === quote) at = text.indexOf('"', at + 2);
  return at;
}
