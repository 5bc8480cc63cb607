// Python's view of text: lengths and positions in code points, and its own idea of a space and a line.
import { countCharacters, countItems } from "./meter.ts";

/** For a regular expression. Unlike JavaScript's `\s`, it leaves out the byte order mark. */
export const space =
  "[\\t-\\r\\x1c-\\x20\\x85\\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000]";
/** Python's `\w`, for a regular expression with the `u` flag. */
export const wordCharacter = "[\\p{L}\\p{N}_]";

const oneSpace = new RegExp(space);
const lineBreaks = "\\r\\n|[\\n-\\r\\x1c-\\x1e\\x85\\u2028\\u2029]";

function isSpace(character: string): boolean {
  return oneSpace.test(character);
}

export function characters(text: string): string[] {
  countItems(text.length);
  return [...text];
}

/** Whether every character is one UTF-16 unit, so that JavaScript's positions are Python's. */
function isNarrow(text: string): boolean {
  countCharacters(text.length);
  return !/[\ud800-\udfff]/.test(text);
}

export function textLength(text: string): number {
  return isNarrow(text) ? text.length : characters(text).length;
}

export function substring(text: string, start: number, end?: number): string {
  return isNarrow(text) ? text.slice(start, end) : characters(text).slice(start, end).join("");
}

export function repeat(text: string, count: number): string {
  if (count <= 0 || text === "") return "";
  countCharacters(text.length * count);
  return text.repeat(count);
}

export function joinText(parts: readonly string[], separator = ""): string {
  countCharacters(parts.reduce((size, part) => size + part.length + separator.length, 0));
  return parts.join(separator);
}

export type Side = "left" | "right" | "both";

/** Removes `unwanted` characters, or else spaces, from the ends. */
export function strip(text: string, side: Side = "both", unwanted?: string): string {
  const units = unwanted === undefined || isNarrow(unwanted) ? text : characters(text);
  const drops = (unit = ""): boolean => unwanted?.includes(unit) ?? isSpace(unit);
  let start = 0;
  let end = units.length;
  while (side !== "right" && start < end && drops(units[start])) start += 1;
  while (side !== "left" && start < end && drops(units[end - 1])) end -= 1;
  return typeof units === "string" ? units.slice(start, end) : units.slice(start, end).join("");
}

export function splitLines(text: string, keepEnds = false): string[] {
  const parts = text.split(new RegExp(`(${lineBreaks})`));
  const lines: string[] = [];
  for (let index = 0; index < parts.length; index += 2) {
    const [line = "", end = ""] = parts.slice(index, index + 2);
    if (line !== "" || end !== "") lines.push(keepEnds ? line + end : line);
  }
  return lines;
}

export function splitWords(text: string): string[] {
  return text.split(new RegExp(`${space}+`)).filter((word) => word !== "");
}

/** Replaces the first `count` occurrences, or all if it is negative. An empty `old` is found everywhere. */
export function replaceText(text: string, old: string, replacement: string, count = -1): string {
  const parts = old === "" ? ["", ...characters(text), ""] : text.split(old);
  if (count < 0 || count >= parts.length - 1) return joinText(parts, replacement);
  return joinText([...parts.slice(0, count), parts.slice(count).join(old)], replacement);
}

/** Orders by code point, where JavaScript orders by UTF-16 unit. */
export function compareText(left: string, right: string): number {
  let index = 0;
  while (index < left.length && left[index] === right[index]) index += 1;
  countCharacters(index);
  return (left.codePointAt(index) ?? -1) - (right.codePointAt(index) ?? -1);
}

/** A character as the first of a word: "ß" gives "Ss", and a digraph has a form of its own. */
function titleCharacter(character: string): string {
  const digraph = [..."ǅǈǋǲ"].find((form) => form.toLowerCase() === character.toLowerCase());
  const [first = "", ...rest] = character.toUpperCase();
  return digraph ?? first + rest.join("").toLowerCase();
}

export function capitalize(text: string): string {
  const [first = ""] = text;
  return titleCharacter(first) + text.toLowerCase().slice(first.toLowerCase().length);
}

export function titleCase(text: string): string {
  return text.replace(/\p{Cased}+/gu, capitalize);
}

export function isLower(text: string): boolean {
  return text !== text.toUpperCase() && text === text.toLowerCase();
}

export function isUpper(text: string): boolean {
  return text !== text.toLowerCase() && text === text.toUpperCase();
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
}
