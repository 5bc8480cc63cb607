/** The `slugify` filter, which gives what python-slugify 8 gives. */
import { createRequire } from "node:module";
import { decodeEntities } from "../../../languages/jinja/library/html-filters.ts";
import { asIndex, asText, type Native, native } from "../../../languages/jinja/python/functions.ts";
import { isTruthy, toList, toPairs } from "../../../languages/jinja/python/iterate.ts";
import { replaceText, strip, substring, textLength } from "../../../languages/jinja/python/text.ts";
import { Fault, type Value } from "../../../languages/jinja/python/values.ts";

const options = new Map<string, Value>([
  ["entities", true],
  ["decimal", true],
  ["hexadecimal", true],
  ["max_length", 0n],
  ["word_boundary", false],
  ["separator", "-"],
  ["save_order", false],
  ["stopwords", []],
  ["regex_pattern", null],
  ["lowercase", true],
  ["replacements", []],
  ["allow_unicode", false],
]);
const names = [...options.keys()];

export const slugify: Native = native(`value ${names.join("? ")}?`, (value, ...given) => {
  const option = (name: string): Value => {
    const chosen = given[names.indexOf(name)];
    return chosen === undefined ? (options.get(name) ?? null) : chosen;
  };
  const on = (name: string): boolean => isTruthy(option(name));
  const replaceAll = (text: string): string =>
    toPairs(option("replacements") ?? []).reduce(
      (result, [old, replacement]) => replaceText(result, asText(old), asText(replacement)),
      text,
    );
  const fold = (text: string): string => (on("lowercase") ? text.toLowerCase() : text);
  const form = on("allow_unicode") ? "NFKC" : "NFKD";

  let text = replaceAll(asText(value)).replace(/'+/g, "-").normalize(form);
  if (!on("allow_unicode")) text = text.replace(/[^\0-~]/gu, transliterate);
  if (on("entities")) text = text.replace(/&\w+;/g, decodeName);
  if (on("decimal")) text = text.replace(/&#\d+;/g, decodeEntities);
  if (on("hexadecimal")) text = text.replace(/&#x[\da-fA-F]+;/g, decodeEntities);
  text = fold(text.normalize(form)).replace(/'|(?<=\d'*),(?='*\d)/g, "");

  const unwanted = on("allow_unicode") ? "[^\\p{L}\\p{N}]+" : "[^a-zA-Z0-9]+";
  const pattern = on("regex_pattern") ? compile(asText(option("regex_pattern"))) : new RegExp(unwanted, "gu");
  const stopwords = toList(option("stopwords") ?? [])
    .map(asText)
    .map(fold);
  const words = text.replace(pattern, "-").split("-");
  text = replaceAll(words.filter((word) => word !== "" && !stopwords.includes(word)).join("-"));

  const limit = asIndex(option("max_length"));
  if (limit > 0)
    text = shorten(strip(text, "both", "-"), {
      limit,
      byWord: on("word_boundary"),
      inOrder: on("save_order"),
    });
  return replaceText(text, "-", asText(option("separator")));
});

/** The tables are large, so they are loaded only when a character needs them. */
function transliterate(character: string): string {
  const unidecode: (text: string) => string = createRequire(import.meta.url)("unidecode");
  return unidecode(character);
}

/** A name that is only partly known, such as `&notes;`, is left whole. */
function decodeName(entity: string): string {
  const decoded = decodeEntities(entity);
  return decoded.endsWith(";") ? entity : decoded;
}

function compile(pattern: string): RegExp {
  try {
    return new RegExp(pattern, "g");
  } catch {
    throw new Fault(`regex_pattern ${JSON.stringify(pattern)} is not a regular expression.`);
  }
}

interface Shortening {
  readonly limit: number;
  readonly byWord: boolean;
  /** Whether to stop at the first word that is too long, rather than try those after it. */
  readonly inOrder: boolean;
}

function shorten(slug: string, { limit, byWord, inOrder }: Shortening): string {
  if (textLength(slug) <= limit) return slug;
  let kept = "";
  for (const word of byWord ? slug.split("-").filter((part) => part !== "") : []) {
    const longer = kept === "" ? word : `${kept}-${word}`;
    if (textLength(longer) <= limit) kept = longer;
    else if (inOrder) break;
  }
  return kept || strip(substring(slug, 0, limit), "both", "-");
}
