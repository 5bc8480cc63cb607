// The words that stand for values, in any letter case.
import { quote } from "../../runtime/schema/service-error.ts";

/** As Excel writes them in its larger languages, and as people answer. */
const truths = ["true", "yes", "wahr", "vrai", "verdadero", "vero", "waar", "verdadeiro"];
const falsehoods = ["false", "no", "falsch", "faux", "falso", "onwaar"];

const booleans = new Map([
  ...truths.map((word) => [word, true] as const),
  ...falsehoods.map((word) => [word, false] as const),
]);
/** These could be codes or numbers, so they count only where the field is known to be a bool. */
const shortBooleans = new Map(
  Object.entries({
    1: true,
    0: false,
    t: true,
    f: false,
    y: true,
    n: false,
    on: true,
    off: false,
    ja: true,
    nein: false,
    oui: true,
    non: false,
  }),
);

export function readBoolean(text: string): boolean | undefined {
  return booleans.get(text.toLowerCase());
}

export function readShortBoolean(text: string): boolean | undefined {
  return shortBooleans.get(text.toLowerCase());
}

/** Whether this says "no value". That holds only where the value cannot be text: NA is also Namibia. */
export function isPlaceholder(text: string): boolean {
  return text.length <= 4 && (text === "None" || /^(?:|n\/?a|#n\/a|null|\\n|[-–—]+|\.+)$/i.test(text));
}

export function placeholderNotice(column: string, words: Iterable<string>): string | undefined {
  const shown = [...words].filter(Boolean).map(quote);
  return shown.length === 0 ? undefined : `In ${quote(column)}, ${shown.join(" or ")} is read as no value.`;
}

export function readNotFinite(text: string): string | undefined {
  if (/^nan$/i.test(text)) return "NaN";
  const sign = /^([+-]?)inf(?:inity)?$/i.exec(text)?.[1];
  return sign === undefined ? undefined : `${sign === "-" ? "-" : ""}Infinity`;
}
