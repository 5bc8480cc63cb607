import { bytesFromText, strayByteOf } from "./byte-text.ts";
import { hexDigits, isPrintable } from "./quote.ts";

const htmlEntities = new Map([
  ["\0", "\uFFFD"],
  ['"', "&#34;"],
  ["'", "&#39;"],
  ["&", "&amp;"],
  ["<", "&lt;"],
  [">", "&gt;"],
]);

export function escapeHtml(text: string): string {
  return text.replace(/[\0"'&<>]/g, (character) => htmlEntities.get(character) ?? character);
}

export function escapeJs(text: string): string {
  return text.replace(/[\\'"<>&=]|[^ -\x7f]/gu, (character) => {
    if ("\\'\"".includes(character)) return `\\${character}`;
    const isKept = character > "\x7f" && (isPrintable(character) || strayByteOf(character) !== undefined);
    return isKept ? character : `\\u${hexDigits(character.codePointAt(0) ?? 0, 4).toUpperCase()}`;
  });
}

export function escapeQuery(text: string): string {
  return bytesFromText(text)
    .toString("latin1")
    .replace(/[^\w.~-]/g, (byte) =>
      byte === " " ? "+" : `%${hexDigits(byte.charCodeAt(0), 2).toUpperCase()}`,
    );
}
