import { excerpt } from "../../runtime/schema/service-error.ts";
import { AmbiguityError, looseName } from "../reading.ts";
import { isPlaceholder } from "../values/words.ts";
import { type Cell, cellText, extent, filled, isFilled, type Row } from "./table.ts";

export function shown(row: Row): string {
  return excerpt(filled(row).map(cellText).join(", "));
}

/** Whether a cell looks like a number or a date. */
export function isFigure(cell: Cell): boolean {
  return /^[-+]?\d[\d.,:/ -]*(?:T[\d:.Z+-]+)?$/.test(cellText(cell));
}

/** Finds the header among a file's first rows. `fieldNames` are loose names that it is likely to have. */
export function findHeader(
  sample: readonly Row[],
  file: string,
  fieldNames?: ReadonlySet<string>,
): Row | undefined {
  const wide = sample.filter((row) => filled(row).length > 1);
  const isKnown = (cell: Cell): boolean => fieldNames?.has(looseName(cellText(cell))) ?? false;
  const named = wide.find((row) => filled(row).filter(isKnown).length * 2 > filled(row).length);
  if (named !== undefined) return named;

  // In a single column, a value such as `Smith, John` makes a wide row. It must not pass for the header.
  const [top] = sample;
  const namesAny = (row: Row): boolean => filled(row).some(isKnown);
  if (top !== undefined && filled(top).length === 1 && namesAny(top) && !wide.some(namesAny)) return top;

  const isTable = wide.length > 1 || endsInHeader(sample);
  const widest = isTable ? wideHeader(wide) : undefined;
  const below = widest ? sample.slice(sample.indexOf(widest) + 1) : [];
  const header = widest && isTitle(widest, below) ? below[0] : (widest ?? loneHeader(sample));
  if (header === undefined) return undefined;
  const at = sample.indexOf(header);
  if (!looksLikeData(header, sample.slice(at + 1))) return header;
  const text = `Row ${header.line} has numbers or dates, so it may be no header. If the file has none, add one. Or which row is it?`;
  const choices = sample.slice(0, at + 3).map((row) => ({ value: String(row.line), meaning: shown(row) }));
  throw new AmbiguityError(file, [{ option: "headerRow", text, choices }]);
}

/** A title as wide as the table looks like its header. This gives the row below, if that could be the header too. */
export function rivalHeader([header, next, ...below]: readonly Row[]): Row | undefined {
  const [third] = below;
  if (!header || !next || !third || next.cells.some(isFigure)) return undefined;
  const standsApart = next.line > header.line + 1 && third.line === next.line + 1;
  const namesFigures = next.cells.some((cell, at) => {
    const under = below.map(({ cells }) => cells[at]).filter(isFilled);
    return (
      /\p{L}/u.test(cellText(cell)) &&
      !isPlaceholder(cellText(cell)) &&
      under.length > 0 &&
      under.every(isFigure)
    );
  });
  return standsApart || namesFigures || usualShare(next) > usualShare(header) ? next : undefined;
}

/** How headers in English commonly end. */
const usualName =
  /(?:^|[\s_.-])(?:id|no|number|code|name|surname|title|type|category|status|description|notes?|comments?|e-?mail|phone|address|street|city|state|region|country|zip|company|department|role|date|year|age|price|amount|quantity|total)$/i;

function usualShare(row: Row): number {
  const cells = filled(row);
  return cells.filter((cell) => usualName.test(cellText(cell))).length / cells.length;
}

/** A merged cell is saved as the same words in each column. Any other title shows only by the header below it. */
function isTitle(row: Row, [next, third]: readonly Row[]): boolean {
  const texts = filled(row).map(cellText);
  if (!next || !third || next.cells.some(isFigure) || filled(next).length < texts.length) return false;
  const isProse = texts.some((text) => /\S \S/.test(text));
  const isAboveHeader = usualShare(row) === 0 && usualShare(next) > 0.5 && usualShare(third) < 0.5;
  return isProse && (new Set(texts).size === 1 || isAboveHeader);
}

/** A table with no records: a wide last row, below one line of title or set apart from several. */
function endsInHeader(sample: readonly Row[]): boolean {
  const [above, last] = [sample.at(-2), sample.at(-1)];
  if (last === undefined || filled(last).length < 2) return false;
  return above === undefined || sample.length === 2 || last.line > above.line + 1;
}

/** The first row that names most of the table's columns. A title, a note or a date above it fills fewer. */
function wideHeader(rows: readonly Row[]): Row | undefined {
  const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1] ?? 0;
  const usual = median(rows.map((row) => filled(row).length));
  const reach = median(rows.map(extent));
  const mayLack = (row: Row): number => (extent(row) >= reach ? Math.ceil(usual / 4) : Math.floor(usual / 4));
  const isLabel = (row: Row): boolean => filled(row).length === 2 && cellText(filled(row)[0]).endsWith(":");
  const at = rows.findIndex((row) => filled(row).length >= usual - mayLack(row) && !isLabel(row));
  const first = rows[at];

  // Wide notes give way to the last row of words above the figures, if that is fuller or stands apart from them.
  const figuresAt = rows.findIndex((row, index) => index > at && row.cells.some(isFigure));
  const [above, words, figures] = [rows[figuresAt - 2], rows[figuresAt - 1], rows[figuresAt]];
  if (!first || !above || !words || !figures || words === first || figuresAt - at > 5) return first;
  const gain = filled(words).length - filled(first).length;
  const standsApart = words.line > above.line + 1 && figures.line === words.line + 1 && above === first;
  return gain > 0 || (gain === 0 && standsApart) ? words : first;
}

/** Above a single column, only an empty row sets a title apart, where the other rows have none between them. */
function loneHeader([first, second, third]: readonly Row[]): Row | undefined {
  const hasTitle = first && second && third && second.line > first.line + 1 && third.line === second.line + 1;
  return hasTitle && /\S \S/.test(shown(first)) ? second : first;
}

/** Years are common headers. Other figures are, where the same row also has a word above a figure. */
function looksLikeData({ cells }: Row, below: readonly Row[]): boolean {
  const under = (at: number): Cell => below.find((row) => isFilled(row.cells[at]))?.cells[at];
  const isYear = (cell: Cell): boolean => /^(?:1\d|2[01])\d\d$/.test(cellText(cell));
  const namesFigure = cells.some(
    (cell, at) => /\p{L}/u.test(cellText(cell)) && !isFigure(cell) && isFigure(under(at)),
  );
  return !namesFigure && cells.some((cell) => isFigure(cell) && !isYear(cell));
}
