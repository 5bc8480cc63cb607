import { quote } from "../../runtime/schema/service-error.ts";
import { maxObjectDepth } from "../../spec/check-fields.ts";
import type { Table } from "../read/table.ts";
import { answerFor, type Reading } from "../reading.ts";
import type { Evidence } from "../values/spelling.ts";
import { placeholderNotice } from "../values/words.ts";
import type { DraftField } from "./draft.ts";
import { fieldNamer } from "./field-names.ts";
import type { Profile, Shape } from "./profile.ts";

/** Numbers that are never added up, and whose next row may start with a zero. */
const codeNames = /(?:^|_)(?:zip|zipcode|postcode|postal_code|phone|telephone|fax)(?:_(?:code|number|no))?$/;
const dateNames = /(?:^|_)(?:date|datum|dob|birthday)(?:_|$)/;

/** Chooses types. That of a number waits until its column's decimal mark is settled. */
export class Typer {
  readonly open: Evidence[] = [];
  readonly waiting: (() => void)[] = [];
  readonly #notice: (notice: string) => void;

  readonly #table: Table;
  readonly #reading: Reading;

  constructor(table: Table, reading: Reading) {
    this.#table = table;
    this.#reading = reading;
    this.#notice = reading.onNotice ?? ((): void => {});
  }

  fill(field: DraftField, profile: Profile, depth: number): DraftField {
    const { evidence, items, members, placeholders, isJson } = profile;
    const shapes = [...profile.shapes].filter((shape) => shape !== "null");
    const isOnly = (...allowed: Shape[]): boolean =>
      shapes.length > 0 && shapes.every((shape) => allowed.includes(shape));
    const place = quote(evidence.column);
    const as = (type: string): DraftField => Object.assign(field, { type });

    if (isOnly("list") && items !== undefined && placeholders.size === 0) {
      // A list has no gaps, and holds no lists.
      const hasGaps = items.shapes.has("null") || items.shapes.has("list");
      return hasGaps || field.is_list
        ? as("json")
        : this.fill(Object.assign(field, { is_list: true }), items, depth);
    }
    if (
      isOnly("object") &&
      members.size > 0 &&
      !profile.isMap &&
      depth <= maxObjectDepth &&
      placeholders.size === 0
    ) {
      const nameOf = fieldNamer(false, [...members.keys()]);
      field.fields = Array.from(members, ([key, member]) =>
        this.fill({ name: nameOf(key), type: "", description: key }, member, depth + 1),
      );
      return as("object");
    }

    const mayBeAbsent = placeholders.size === 0 || !field.is_list;
    const isCode = !isJson && codeNames.test(field.name);
    const isNumber =
      isOnly("number", "weak number") &&
      shapes.includes("number") &&
      evidence.marks.allowed.length > 0 &&
      !isCode &&
      !this.#mayBeLists(profile);
    const isBool = isOnly("bool", "weak bool") && shapes.includes("bool");
    const isMoment = isOnly("date", "timestamp");
    if (mayBeAbsent && (isNumber || isBool || isMoment)) {
      const notice = placeholderNotice(evidence.column, placeholders);
      if (notice !== undefined) this.#notice(notice);
      if (isBool) return as("bool");
      if (isNumber && !isJson && profile.ranges.point.areDays && dateNames.test(field.name)) {
        this.#notice(
          `The numbers in ${place} are read as Excel's dates. Give the field the type int32 if they are not.`,
        );
        return as("date");
      }
      this.open.push(evidence);
      evidence.hasLocalTime &&= shapes.includes("timestamp");
      if (isMoment) return as(shapes.includes("timestamp") ? "timestamp" : "date");
      this.waiting.push(() => {
        const [mark = "point"] =
          evidence.spelling.marks.length === 1 ? evidence.spelling.marks : evidence.marks.allowed;
        as(profile.ranges[mark].type(isJson));
      });
      return field;
    }

    if (
      !isJson &&
      profile.firstText !== undefined &&
      profile.texts * 5 <= profile.values &&
      profile.texts <= 100 &&
      !/^0\d/.test(profile.firstText)
    )
      this.#notice(
        `${place} is mostly not text, but also has ${quote(profile.firstText)}, so it keeps every value as it is.`,
      );
    const isText =
      shapes.length === 0 || isOnly("text", "date", "timestamp") || !(isJson || isOnly("list", "object"));
    return as(isText ? "string" : "json");
  }

  /** Outside a file with semicolons, an odd `2,4` among whole numbers is as likely two of them as a fraction. */
  #mayBeLists({ evidence: { column, marks }, commas, values }: Profile): boolean {
    const isInDoubt =
      marks.allowed.join() === "comma" &&
      commas > 0 &&
      this.#table.delimiter !== ";" &&
      answerFor(this.#reading.decimalMark, column) === undefined;
    if (!isInDoubt) return false;
    const isRare = commas * 2 < values;
    const outcome = isRare
      ? "may separate values, so it stays text. --decimal-mark comma reads them"
      : "are read";
    this.#notice(`The commas in ${quote(column)} ${outcome} as decimal marks.`);
    return isRare;
  }
}
