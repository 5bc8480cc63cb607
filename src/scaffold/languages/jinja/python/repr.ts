import { floatRepr } from "./floats.ts";
import { countCharacters, countItems, nested } from "./meter.ts";
import { joinText } from "./text.ts";
import { Dict, Instance, Markup, Tuple, Undefined, type Value } from "./values.ts";

/** Python's `str()`: what `{{ value }}` prints. */
export function str(value: Value): string {
  if (typeof value === "string") return value;
  if (value instanceof Markup) return value.text;
  if (value instanceof Undefined) return value.or("");
  if (value instanceof Instance && value.can.text) return value.can.text();
  return repr(value);
}

/** Python's `repr()`. `parents` are the containers being printed: one that holds itself shows as dots. */
export function repr(value: Value, parents: readonly Value[] = []): string {
  if (value === null) return "None";
  if (typeof value === "boolean") return value ? "True" : "False";
  if (typeof value === "bigint") return String(value);
  if (typeof value === "number") return floatRepr(value);
  if (typeof value === "string") return quote(value);
  if (value instanceof Markup) return `Markup(${quote(value.text)})`;
  if (value instanceof Undefined) return "Undefined";
  if (value instanceof Instance) return value.can.repr?.() ?? `<${value.can.type}>`;
  return nested(() => containerRepr(value, parents));
}

function containerRepr(value: Value[] | Tuple | Dict, parents: readonly Value[]): string {
  const inside = [...parents, value];
  const show = (item: Value): string => repr(item, inside);
  if (value instanceof Tuple) return `(${list(value.items, show)}${value.items.length === 1 ? "," : ""})`;
  const repeated = parents.includes(value);
  if (!(value instanceof Dict)) return `[${repeated ? "..." : list(value, show)}]`;
  if (!value.ordered) {
    return `{${repeated ? "..." : list(value.entries(), ([key, item]) => `${show(key)}: ${show(item)}`)}}`;
  }
  if (repeated) return "...";
  // The form of Python 3.11 and earlier, which every version can read back.
  return `OrderedDict(${value.size === 0 ? "" : show(value.entries().map((entry) => new Tuple(entry)))})`;
}

function list<T>(items: readonly T[], show: (item: T) => string): string {
  countItems(items.length);
  return joinText(items.map(show), ", ");
}

const shortEscapes = new Map([
  ["\t", "\\t"],
  ["\n", "\\n"],
  ["\r", "\\r"],
  ["\\", "\\\\"],
]);

function quote(text: string): string {
  countCharacters(text.length);
  const mark = text.includes("'") && !text.includes('"') ? '"' : "'";
  const escaped = text.replace(/[^ -~]|[\\'"]/gu, (character) => {
    if (character === mark) return `\\${mark}`;
    return shortEscapes.get(character) ?? (isPrintable(character) ? character : escapeCharacter(character));
  });
  return mark + escaped + mark;
}

export function isPrintable(text: string): boolean {
  return !/(?! )[\p{C}\p{Z}]/u.test(text);
}

function escapeCharacter(character: string): string {
  const hex = (character.codePointAt(0) ?? 0).toString(16);
  if (hex.length <= 2) return `\\x${hex.padStart(2, "0")}`;
  return hex.length <= 4 ? `\\u${hex.padStart(4, "0")}` : `\\U${hex.padStart(8, "0")}`;
}

/** Python's `ascii()`. */
export function ascii(value: Value): string {
  return repr(value).replace(/[^ -~]/gu, escapeCharacter);
}

/** `value` as HTML, which it may be already. */
export function escapedText(value: Value): string {
  return escapeHtml(value).text;
}

/** Marks `value` safe as HTML, escaping it first unless it already is. */
export function escapeHtml(value: Value): Markup {
  if (value instanceof Markup) return value;
  const names: Record<string, string> = { "&": "amp", "<": "lt", ">": "gt", "'": "#39", '"': "#34" };
  return new Markup(str(value).replace(/[&<>'"]/g, (character) => `&${names[character]};`));
}
