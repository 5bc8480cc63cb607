import pluralize from "pluralize";

/** The words of a name in any style: `LineItem`, `line_item`, `HTTPServer`, `line item`. */
export function wordsOf(name: string): string[] {
  const plain = name.normalize("NFKD").replace(/\p{M}/gu, "");
  return plain.match(/[A-Z]+\d*(?![a-z])|[A-Z]?[a-z]+\d*|\d+/g) ?? [];
}

export function pascalCase(name: string): string {
  return wordsOf(name)
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join("");
}

export function snakeCase(name: string): string {
  return wordsOf(name).join("_").toLowerCase();
}

export function kebabCase(name: string): string {
  return snakeCase(name).replaceAll("_", "-");
}

/** `LineItem` gives `lineitems`. Only the last word changes, so `SalesPerson` gives `salespeople`. */
export function pluralOf(name: string): string {
  const words = wordsOf(name).map((word) => word.toLowerCase());
  return [...words.slice(0, -1), pluralize(words.at(-1) ?? "")].join("");
}

/** A name in `style` that is close to `name` and starts with a letter, to offer as the fix. */
export function nearestName(name: string, style: (name: string) => string, filler: string): string {
  return /^[A-Za-z]/.test(style(name)) ? style(name) : style(`${filler} ${name}`);
}

/** The name of an enum field's zero, which stands for no value. */
export function absentValueName(field: string): string {
  return `${snakeCase(field).toUpperCase()}_UNSPECIFIED`;
}
