import { type Json, JsonNumber, JsonSyntaxError, parseJson } from "../../input/parse-json.ts";
import { maxRecordDepth } from "../read/json-table.ts";
import type { Cell } from "../read/table.ts";
import { dayOf, splitDate } from "../values/dates.ts";
import { decimalMarks, hasLostDigits, readNumber } from "../values/numbers.ts";
import { Evidence } from "../values/spelling.ts";
import { isPlaceholder, readBoolean, readNotFinite } from "../values/words.ts";
import { NumberRange } from "./number-range.ts";

/** `weak` could be a number or a bool, but only beside a value that surely is one: `(1)`, `NaN`, `NO`. */
export type Shape =
  | "text"
  | "number"
  | "weak number"
  | "bool"
  | "weak bool"
  | "date"
  | "timestamp"
  | "list"
  | "object"
  | "null";

/** An object with more keys than this is a map. */
const maxKeys = 200;

/** What has been seen in a column, or at one place inside its values. */
export class Profile {
  readonly shapes = new Set<Shape>();
  readonly evidence: Evidence;
  /** The numbers, as each decimal mark would have them. */
  readonly ranges = { point: new NumberRange(), comma: new NumberRange() };
  readonly members = new Map<string, Profile>();
  items: Profile | undefined;
  readonly placeholders = new Set<string>();
  /** The first value that is nothing but text, and how many are and are not. */
  firstText: string | undefined;
  texts = 0;
  /** How many are numbers with a comma. */
  commas = 0;
  values = 0;
  /** Whether the values come from JSON, in which a string is a string even if it holds digits. */
  readonly isJson: boolean;

  constructor(place: string, isJson: boolean) {
    this.evidence = new Evidence(place);
    this.isJson = isJson;
  }

  get isMap(): boolean {
    return this.members.size > maxKeys;
  }

  add(cell: Cell): void {
    if (cell === undefined) return;
    if (typeof cell === "string" && isPlaceholder(cell)) {
      this.placeholders.add(cell);
      return;
    }
    const shape = typeof cell === "string" ? this.#addText(cell) : this.#addJson(cell);
    this.shapes.add(shape);
    this.values++;
    if (shape !== "text") return;
    this.texts++;
    this.firstText ??= cell as string;
  }

  #addJson(json: Exclude<Json, string>): Shape {
    if (json === null) return "null";
    if (typeof json === "boolean") return "bool";
    if (json instanceof JsonNumber) {
      for (const mark of decimalMarks) this.ranges[mark].add(json.text);
      return "number";
    }
    const { column } = this.evidence;
    if (Array.isArray(json)) {
      this.items ??= new Profile(column, true);
      for (const item of json) this.items.add(item);
      return "list";
    }
    for (const [key, value] of json) {
      if (!this.members.has(key) && !this.isMap) this.members.set(key, new Profile(`${column}.${key}`, true));
      this.members.get(key)?.add(value);
    }
    return "object";
  }

  #addText(written: string): Shape {
    // Past a few, more text changes nothing, and telling it from dates and numbers takes time.
    if (this.texts > 100) return "text";
    const text = written.trim();
    const number = this.isJson ? undefined : this.#addNumber(text);
    if (number !== undefined) return number;
    const date = splitDate(text);
    if (date?.orders.some((order) => dayOf(date, order, 2000))) {
      this.evidence.addDate(text, date);
      return date.zone !== undefined || /[1-9]/.test(date.time ?? "") ? "timestamp" : "date";
    }
    if (this.isJson) return "text";
    if (readBoolean(text) !== undefined) return /^no$/i.test(text) ? "weak bool" : "bool";
    try {
      return /^[[{]/.test(text) ? this.#addJson(parseJson(text, maxRecordDepth - 1) as Json[]) : "text";
    } catch (error) {
      if (error instanceof JsonSyntaxError) return "text";
      throw error;
    }
  }

  #addNumber(text: string): Shape | undefined {
    // Codes and telephone numbers, whose first signs a number would lose, and part numbers such as 12E4.
    if (/^[-+]?0\d|^\+[\d ]{7,}$|^\d+[eE]\d+$/.test(text)) return undefined;
    let isNumber = false;
    for (const mark of decimalMarks) {
      const plain = readNumber(text, mark);
      if (plain !== undefined) this.ranges[mark].add(plain, hasLostDigits(text));
      isNumber ||= plain !== undefined;
    }
    if (isNumber) {
      this.evidence.addNumber(text);
      if (text.includes(",")) this.commas++;
      return /^\(|-$/.test(text) ? "weak number" : "number";
    }
    if (readNotFinite(text) === undefined) return undefined;
    for (const mark of decimalMarks) this.ranges[mark].needsDouble = true;
    return "weak number";
  }
}
