// `1.234` and `01/02/2026` each have two readings. The other cells of their column may rule one out.
import { InputError } from "../../input/input-error.ts";
import { quote } from "../../runtime/schema/service-error.ts";
import type { Table } from "../read/table.ts";
import { AmbiguityError, answerFor, type Question, type Reading } from "../reading.ts";
import { type DateOrder, dateOrders, dayOf, hasShortYear, type WrittenDate } from "./dates.ts";
import { type DecimalMark, decimalMarks, readNumber } from "./numbers.ts";

/** How one column writes its values. Where this leaves a choice open, no cell of the column depends on it. */
export interface Spelling {
  marks: readonly DecimalMark[];
  orders: readonly DateOrder[];
  firstYear: number;
}

/** Which of some conventions a column's cells allow. */
class Vote<T extends string> {
  readonly all: readonly T[];
  allowed: readonly T[];
  /** The first cell that reads differently under them. */
  doubt: { text: string; readings: ReadonlyMap<T, string> } | undefined;

  constructor(all: readonly T[]) {
    this.all = all;
    this.allowed = all;
  }

  /** Takes what a cell means under each convention in which it means something. */
  add(text: string, readings: ReadonlyMap<T, string>): void {
    if (readings.size === 0) return;
    this.allowed = this.allowed.filter((it) => readings.has(it));
    if (this.doubt === undefined && new Set(readings.values()).size > 1) this.doubt = { text, readings };
  }
}

function readingsOf<T>(
  conventions: readonly T[],
  read: (convention: T) => string | undefined,
): Map<T, string> {
  const readings = new Map<T, string>();
  for (const convention of conventions) {
    const value = read(convention);
    if (value !== undefined) readings.set(convention, value);
  }
  return readings;
}

/** What the cells of a column show about its spelling. */
export class Evidence {
  readonly column: string;
  readonly marks = new Vote(decimalMarks);
  readonly orders = new Vote(dateOrders);
  /** Filled in by `settle`. */
  readonly spelling: Spelling = { marks: decimalMarks, orders: dateOrders, firstYear: 2000 };
  shortYear: string | undefined;
  hasLocalTime = false;

  constructor(column: string) {
    this.column = column;
  }

  addNumber(text: string): void {
    // The usual cell, a whole number or one more like those before, has nothing to add.
    if (/^-?\d+$/.test(text) || (this.marks.allowed.join() === "point" && /^-?\d+\.\d\d?$/.test(text)))
      return;
    this.marks.add(
      text,
      readingsOf(decimalMarks, (mark) => readNumber(text, mark)),
    );
  }

  addDate(text: string, date: WrittenDate): void {
    if (date.time !== undefined && date.zone === undefined) this.hasLocalTime = true;
    if (hasShortYear(date)) this.shortYear ??= text;
    if (date.orders.length > 1)
      this.orders.add(
        text,
        readingsOf(date.orders, (order) => dayOf(date, order, 2000)),
      );
  }
}

/** Decides each column's spelling, or throws all the questions that remain. */
export function settle(columns: readonly Evidence[], table: Table, reading: Reading): void {
  const questions: Question[] = [];
  const shown = new Set(columns.flatMap(({ marks }) => (marks.allowed.length === 1 ? marks.allowed : [])));

  function decide<T extends string>(
    option: "decimalMark" | "dateOrder",
    column: string,
    vote: Vote<T>,
    usual?: T,
  ): readonly T[] {
    const { all } = vote;
    const answer = answerFor(reading[option], column) as T | undefined;
    if (answer !== undefined && !all.includes(answer))
      throw new InputError(`${quote(answer)} is not one of ${all.join(", ")}.`);
    if (answer !== undefined) return [answer];
    if (vote.doubt === undefined) return all;
    if (vote.allowed.length === 1) return vote.allowed;
    const { text, readings } = vote.doubt;
    if (usual !== undefined && vote.allowed.length > 1) {
      if (shown.size === 0 && text.includes(","))
        reading.onNotice?.(
          `In ${quote(column)}, ${text} is read as ${readings.get(usual)}, since commas also separate the cells. --decimal-mark sets that.`,
        );
      return [usual];
    }
    const open = [...readings].filter(([value]) => vote.allowed.length === 0 || vote.allowed.includes(value));
    const cause = vote.allowed.length === 0 ? "the other rows disagree" : "no other row shows which";
    const subject =
      option === "dateOrder"
        ? "day and month could be either way"
        : "the sign could mark decimals or thousands";
    const choices = open.map(([value, meaning]) => ({ value, meaning }));
    questions.push({
      option,
      column,
      text: `In the column ${quote(column)}, ${subject} in ${quote(text)}, and ${cause}.`,
      choices,
    });
    return all;
  }

  for (const { column, marks, orders, shortYear, hasLocalTime, spelling } of columns) {
    // Where the comma is the decimal mark, spreadsheets separate cells with semicolons.
    const isPoint = table.delimiter === "," || (table.delimiter !== ";" && !marks.doubt?.text.includes(","));
    const usual = shown.size === 1 ? [...shown][0] : shown.size === 0 && isPoint ? "point" : undefined;
    spelling.marks = decide("decimalMark", column, marks, usual);
    spelling.orders = decide("dateOrder", column, orders);

    const firstYear = answerFor(reading.firstYear, column);
    if (firstYear !== undefined && !/^[1-9]\d{3}$/.test(firstYear))
      throw new InputError(`--first-year ${firstYear}: Give a year, such as 1950.`);
    spelling.firstYear = Number(firstYear ?? 2000);
    if (shortYear !== undefined && firstYear === undefined) {
      const choices = [2000, 1930, 1900].map((year) => ({
        value: String(year),
        meaning: `${year} to ${year + 99}`,
      }));
      const text = `In the column ${quote(column)}, ${quote(shortYear)} does not show its century.`;
      questions.push({ option: "firstYear", column, text, choices });
    }
    if (hasLocalTime && reading.timezone === undefined)
      reading.onNotice?.(
        `The times in ${quote(column)} name no zone, and are read as UTC. --timezone sets another.`,
      );
  }
  if (questions.length > 0) throw new AmbiguityError(table.name, questions);
}
