import { createRequire } from "node:module";
import { basename, extname } from "node:path";
import pluralize from "pluralize";
import {
  fieldNameProblem,
  fieldNamesClash,
  modelNameProblem,
  packageProblem,
} from "../../spec/check-names.ts";
import { nearestName, pascalCase, snakeCase } from "../../spec/names.ts";

const signs: Record<string, string> = {
  "%": " percent ",
  "#": " number ",
  "&": " and ",
  "€": " eur ",
  "£": " gbp ",
};

function inLatinLetters(text: string): string {
  const spelt = text.replace(/[%#&€£]/g, (sign) => signs[sign] ?? sign).replace(/(?<=\p{L})['’]/gu, "");
  if (/^\p{ASCII}*$/u.test(spelt)) return spelt;
  const unidecode: (text: string) => string = createRequire(import.meta.url)("unidecode");
  // By the word, since a capital that becomes two letters would look like the start of another.
  return spelt.replace(/\p{L}+/gu, (word) =>
    word === word.toUpperCase() && word !== word.toLowerCase()
      ? unidecode(word).toUpperCase()
      : unidecode(word),
  );
}

/** `Unit Price (€)` gives `unit_price_eur`, and `2024` gives `field_2024`. */
export function fieldNameFor(header: string): string {
  const plural = header.slice(0, 100).replace(/(?<=[A-Z]{2})s\b/g, "S");
  const name = nearestName(inLatinLetters(plural), snakeCase, "field").slice(0, 100).replace(/_$/, "");
  return fieldNameProblem(name) === undefined ? name : `${name}_field`;
}

/**
 * Hands out names that no two fields of one object, or of the record, could be taken for. Of `Name` and
 * `name`, the header that is a field's name already gets it, so that an export is never taken for the other.
 */
export function fieldNamer(isRecord: boolean, headers: readonly string[] = []): (header: string) => string {
  const taken = isRecord ? ["id", "record_info"] : [];
  return (header) => {
    const base = fieldNameFor(header);
    let name = base;
    const isSpokenFor = (): boolean => name !== header && headers.includes(name);
    for (let count = 2; isSpokenFor() || taken.some((it) => fieldNamesClash(it, name)); count++)
      name = `${base}_${count}`;
    taken.push(name);
    return name;
  };
}

/** `line-items.csv` gives `LineItem`. */
export function modelNameOfFile(file: string): string {
  const words =
    inLatinLetters(basename(file, extname(file))).toLowerCase() === "data"
      ? "Record"
      : basename(file, extname(file));
  return modelNameFor(words.replace(/[A-Za-z]+$/, (last) => pluralize.singular(last)));
}

export function modelNameFor(text: string): string {
  const name = nearestName(inLatinLetters(text), pascalCase, "Record").slice(0, 100);
  return (modelNameProblem(name) ?? packageProblem(name.toLowerCase())) === undefined
    ? name
    : `${name}Record`;
}
