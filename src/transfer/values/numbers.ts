// Numbers as people write them. The result is plain notation, with every digit kept.

export const decimalMarks = ["point", "comma"] as const;
export type DecimalMark = (typeof decimalMarks)[number];

/** The kinds of field that hold a number. */
export const numberKinds: ReadonlySet<string> = new Set(["int32", "int64", "uint64", "real", "decimal"]);

const plainInteger = /^-?\d+$/;
const plainNumber = /^-?\d+\.\d+$/;

const fullWidth = /[０-９]/;

/** Thousands in threes, or in India's twos before the last three. */
function notation(mark: string, separator: string): RegExp {
  const grouped = `[1-9]\\d{0,2}(?<by>[${separator}'’ \u00A0\u202F\u2009])(?:(?:\\d{3}\\k<by>)*|(?:\\d{2}\\k<by>)+)\\d{3}`;
  return new RegExp(
    `^(?<whole>\\d*|${grouped})(?:[${mark}](?<fraction>\\d+))?(?<exponent>[eE][+-]?\\d{1,3})?$`,
  );
}
const notations = { point: notation(".", ","), comma: notation(",", ".") };

/** `1.234,50`, `+5`, `(5)` and `5-` give `1234.50`, `5`, `-5` and `-5`. */
export function readNumber(text: string, mark: DecimalMark): string | undefined {
  if (plainInteger.test(text) || (mark === "point" && plainNumber.test(text))) return text;
  if (text.length > 400) return undefined;
  if (fullWidth.test(text)) return readNumber(text.normalize("NFKC"), mark);
  const negative = /^[-−–](.+)$|^\((.+)\)$|^(.+)-$/.exec(text);
  const digits = negative ? (negative[1] ?? negative[2] ?? negative[3] ?? "") : text.replace(/^\+/, "");
  const { whole = "", fraction, exponent = "" } = notations[mark].exec(digits)?.groups ?? {};
  if (whole === "" && fraction === undefined) return undefined;
  const after = fraction === undefined ? "" : `.${fraction}`;
  return `${negative ? "-" : ""}${whole.replace(/\D/g, "") || "0"}${after}${exponent.toLowerCase()}`;
}

/** Whether this is what a spreadsheet leaves of a long number, such as `1.23457E+15`. */
export function hasLostDigits(text: string): boolean {
  const [, fraction = "", exponent = 0] = /^-?\d[.,](\d{3,})E\+(\d+)$/.exec(text) ?? [];
  return Number(exponent) >= 11 && fraction.length < Number(exponent);
}
