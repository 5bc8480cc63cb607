import { getAttribute } from "../python/access.ts";
import { calculate, textLike } from "../python/arithmetic.ts";
import { asIndex, asText, byPosition, call, native } from "../python/functions.ts";
import { isTruthy, length } from "../python/iterate.ts";
import { escapeHtml, str } from "../python/repr.ts";
import { splitFromRight } from "../python/str-search.ts";
import {
  joinText,
  repeat,
  replaceText,
  space,
  splitLines,
  substring,
  textLength,
  wordCharacter,
} from "../python/text.ts";
import { type Arguments, Dict, Fault, Markup, Tuple, textOf, type Value } from "../python/values.ts";
import { wrap } from "../python/wrap.ts";
import { atSite, type Filter, type Site } from "./library.ts";

/** `value` as text, which stays marked safe if it was. */
function toText(value: Value): string | Markup {
  return textLike(value, str(value));
}

function callMethod(value: Value, name: string, ...args: Value[]): Value {
  return call(getAttribute(toText(value), name), byPosition(...args));
}

/** Unlike `str.title()`, this starts a word only after a space, a hyphen or an opening bracket. */
function title(value: Value): string {
  return str(value).replace(new RegExp(`(?:(?!${space})[^-({[<])+`, "gu"), (word) => {
    const [first = ""] = word;
    return first.toUpperCase() + word.slice(first.length).toLowerCase();
  });
}

function indent(value: Value, width: Value = 4n, first: Value = false, blank: Value = false): Value {
  const margin = textOf(width) ?? repeat(" ", asIndex(width));
  const lines = splitLines(`${asText(value)}\n`).map((line, index) =>
    (index === 0 ? isTruthy(first) : line !== "" || isTruthy(blank)) ? margin + line : line,
  );
  return textLike(value, joinText(lines, "\n"));
}

const truncate = native(
  "s length? killwords? end? leeway?",
  (value, limit = 255n, killWords = false, end = "...", leeway = null) => {
    const room = asIndex(limit) - textLength(asText(end));
    const slack = asIndex(leeway ?? 5n);
    if (room < 0 || slack < 0)
      throw new Fault("the length must leave room for the end, and leeway cannot be negative.");
    if (length(value) <= asIndex(limit) + slack) return value;
    const cut = substring(asText(value), 0, room);
    const [kept = ""] = isTruthy(killWords) ? [cut] : splitFromRight(cut, " ", 1);
    return calculate("+", textLike(value, kept), end);
  },
);

const wordWrap = atSite(({ library }) =>
  native(
    "s width? break_long_words? wrapstring? break_on_hyphens?",
    (value, width = 79n, longWords = true, separator = null, hyphens = true) => {
      const options = {
        width: asIndex(width),
        breakLongWords: isTruthy(longWords),
        breakOnHyphens: isTruthy(hyphens),
      };
      const newline = asText(separator ?? library.newline);
      return joinText(
        splitLines(asText(value)).map((line) => joinText(wrap(line, options), newline)),
        newline,
      );
    },
  ),
);

function replace({ autoescape }: Site): (...values: Value[]) => Value {
  return (value, old, replacement, count = null) => {
    if (!autoescape) return replaceText(str(value), str(old), str(replacement), asIndex(count ?? -1n));
    const subject = old instanceof Markup || replacement instanceof Markup ? escapeHtml(value) : value;
    return callMethod(subject, "replace", toText(old), toText(replacement), count ?? -1n);
  };
}

function format({ positional: [value = null, ...values], keywords }: Arguments): Value {
  if (values.length > 0 && keywords.size > 0)
    throw new Fault("format takes values by position or by name, not both.");
  return calculate("%", toText(value), keywords.size > 0 ? new Dict(keywords) : new Tuple(values));
}

export const textFilters: Record<string, Filter> = {
  capitalize: native("s", (value) => callMethod(value, "capitalize")),
  center: native("value width?", (value, width = 80n) => callMethod(value, "center", width)),
  format,
  indent: native("s width? first? blank?", indent),
  lower: native("s", (value) => textLike(value, str(value).toLowerCase())),
  replace: atSite((site) => native("s old new count?", replace(site))),
  string: native("s", toText),
  title: native("s", title),
  trim: native("value chars?", (value, unwanted = null) => callMethod(value, "strip", unwanted)),
  truncate,
  upper: native("s", (value) => textLike(value, str(value).toUpperCase())),
  wordcount: native("s", (value) =>
    BigInt(str(value).match(new RegExp(`${wordCharacter}+`, "gu"))?.length ?? 0),
  ),
  wordwrap: wordWrap,
};
