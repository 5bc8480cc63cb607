import { braceFormat } from "./brace-format.ts";
import { encode } from "./bytes.ts";
import { toCharacter } from "./format-spec.ts";
import {
  asDict,
  asIndex,
  asText,
  callable,
  type Methods,
  type Native,
  native,
  optional,
  table,
} from "./functions.ts";
import { isTruthy, toList } from "./iterate.ts";
import { escapedText, escapeHtml, isPrintable } from "./repr.ts";
import { searchMethods } from "./str-search.ts";
import {
  capitalize,
  characters,
  isLower,
  isUpper,
  joinText,
  repeat,
  replaceText,
  type Side,
  space,
  splitLines,
  strip,
  textLength,
  titleCase,
} from "./text.ts";
import { Dict, Fault, type Instance, Markup, Tuple, textOf, type Value } from "./values.ts";

type Method = (text: string) => Native;

function plain(body: (text: string) => Value): Method {
  return (text) => native("", () => body(text));
}

function matching(pattern: string): Method {
  return plain((text) => new RegExp(`^${pattern}$`, "u").test(text));
}

function stripping(side: Side): Method {
  return (text) => native("chars?", (unwanted = null) => strip(text, side, optional(unwanted, asText)));
}

/** `before` says how much of the gap goes on the left. */
function padding(before: (gap: number, width: number) => number): Method {
  return (text) =>
    native("width fillchar?", (width, filler = " ") => {
      const fill = asText(filler);
      if (textLength(fill) !== 1) throw new Fault("the fill must be one character.");
      const gap = Math.max(0, asIndex(width) - textLength(text));
      const left = before(gap, asIndex(width));
      return repeat(fill, left) + text + repeat(fill, gap - left);
    });
}

function expandTabs(text: string, size: number): string {
  let column = 0;
  const pieces = characters(text).map((character) => {
    const piece = character === "\t" ? repeat(" ", size > 0 ? size - (column % size) : 0) : character;
    column = /[\r\n]/.test(piece) ? 0 : column + textLength(piece);
    return piece;
  });
  return joinText(pieces);
}

function codeOf(character: string): bigint {
  return BigInt(character.codePointAt(0) ?? 0);
}

function makeTranslation(from: Value, to: Value = null, dropped: Value = ""): Dict {
  if (to === null) {
    const entries = asDict(from).entries();
    return new Dict(entries.map(([key, value]) => [typeof key === "string" ? codeOf(key) : key, value]));
  }
  const [keys = [], values = [], removed = []] = [from, to, dropped].map((text) =>
    characters(asText(text)).map(codeOf),
  );
  if (keys.length !== values.length) throw new Fault("the two texts must have the same length.");
  return new Dict([...keys, ...removed].map((key, index) => [key, values[index] ?? null]));
}

function translate(text: string, translation: Dict): string {
  const pieces = characters(text).map((character) => {
    const target = translation.get(codeOf(character));
    if (target === undefined) return character;
    return typeof target === "bigint" ? toCharacter(target) : asText(target ?? "");
  });
  return joinText(pieces);
}

export const strMethods: Methods<string> = table<Method>({
  ...searchMethods,
  capitalize: plain(capitalize),
  casefold: plain((text) => text.toUpperCase().toLowerCase().replaceAll("ς", "σ")),
  center: padding((gap, width) => Math.floor(gap / 2) + (gap & width & 1)),
  encode,
  expandtabs: (text) => native("tabsize?", (size = 8n) => expandTabs(text, asIndex(size))),
  format: (text) => (args) => braceFormat(text, args),
  format_map: (text) =>
    native("mapping", (mapping) => {
      const entries = asDict(mapping).entries();
      return braceFormat(text, {
        positional: [],
        keywords: new Map(entries.map(([key, value]) => [textOf(key) ?? "", value])),
      });
    }),
  isalnum: matching("[\\p{L}\\p{N}]+"),
  isalpha: matching("\\p{L}+"),
  isascii: matching("\\p{ASCII}*"),
  isdecimal: matching("\\p{Nd}+"),
  isdigit: matching("[\\p{Nd}¹²³⁰⁴-⁹₀-₉①-⑨]+"),
  isidentifier: matching("[\\p{XID_Start}_]\\p{XID_Continue}*"),
  islower: plain(isLower),
  isnumeric: matching("\\p{N}+"),
  isprintable: plain(isPrintable),
  isspace: matching(`${space}+`),
  istitle: plain((text) => text !== text.toLowerCase() && text === titleCase(text)),
  isupper: plain(isUpper),
  join: (text) => native("iterable", (items) => joinText(toList(items).map(asText), text)),
  ljust: padding(() => 0),
  lower: plain((text) => text.toLowerCase()),
  lstrip: stripping("left"),
  maketrans: () => native("x y? z?", makeTranslation),
  replace: (text) =>
    native("old new count?", (old, replacement, count = -1n) =>
      replaceText(text, asText(old), asText(replacement), asIndex(count)),
    ),
  rjust: padding((gap) => gap),
  rstrip: stripping("right"),
  splitlines: (text) => native("keepends?", (keepEnds = false) => splitLines(text, isTruthy(keepEnds))),
  strip: stripping("both"),
  swapcase: plain((text) =>
    text.replace(/./gsu, (one) => (isUpper(one) ? one.toLowerCase() : one.toUpperCase())),
  ),
  title: plain(titleCase),
  translate: (text) => native("table", (translation) => translate(text, asDict(translation))),
  upper: plain((text) => text.toUpperCase()),
  zfill: (text) =>
    native("width", (width) =>
      text.replace(/^[+-]?/, (sign) => sign + repeat("0", asIndex(width) - textLength(text))),
    ),
});

/** Safe text has the methods of `str`. They escape what they add to it, so their results are safe too. */
export function markupMethod({ text }: Markup, name: string): Instance | undefined {
  const method = strMethods.get(name)?.(text);
  if (!method) return undefined;
  return callable((args) => {
    if (name === "format") return new Markup(braceFormat(text, args, escapedText));
    const positional = args.positional.map((value, index) => {
      if (name === "join") return toList(value).map(escapeHtml);
      return name === "replace" && index === 1 ? escapeHtml(value) : value;
    });
    return markSafe(method({ ...args, positional }));
  });
}

function markSafe(value: Value): Value {
  if (typeof value === "string") return new Markup(value);
  if (value instanceof Tuple) return new Tuple(value.items.map(markSafe));
  return Array.isArray(value) ? value.map(markSafe) : value;
}
