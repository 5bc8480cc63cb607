import { strayByteOf } from "./byte-text.ts";

/** The letter after a backslash, and the character that it stands for. */
export const namedEscapes: ReadonlyMap<string, string> = new Map([
  ["a", "\x07"],
  ["b", "\b"],
  ["f", "\f"],
  ["n", "\n"],
  ["r", "\r"],
  ["t", "\t"],
  ["v", "\v"],
]);

const escapeLetters = new Map([...namedEscapes].map(([letter, character]) => [character, letter]));

export function isPrintable(character: string): boolean {
  return /[\p{L}\p{M}\p{N}\p{P}\p{S} ]/u.test(character);
}

/** The character with this code point, if Unicode allows one there. */
export function characterAt(code: number): string | undefined {
  const isSurrogate = code >= 0xd800 && code <= 0xdfff;
  return code >= 0 && code <= 0x10ffff && !isSurrogate ? String.fromCodePoint(code) : undefined;
}

export function hexDigits(code: number, length: number): string {
  return code.toString(16).padStart(length, "0");
}

/** `text` as a Go literal between two of `mark`. */
export function quote(text: string, mark: '"' | "'", { asciiOnly }: { asciiOnly: boolean }): string {
  const body = text.replace(/[\\"']|[^ -~]/gu, (character) => {
    if (character === mark || character === "\\") return `\\${character}`;
    const code = character.codePointAt(0) ?? 0;
    if (isPrintable(character) && (code < 0x80 || !asciiOnly)) return character;
    if (escapeLetters.has(character)) return `\\${escapeLetters.get(character)}`;
    const byte = code < 0x80 ? code : strayByteOf(character);
    if (byte !== undefined) return `\\x${hexDigits(byte, 2)}`;
    return code <= 0xffff ? `\\u${hexDigits(code, 4)}` : `\\U${hexDigits(code, 8)}`;
  });
  return mark + body + mark;
}

/** Whether a raw string on one line could hold `text`. */
export function canBackquote(text: string): boolean {
  return text.isWellFormed() && !/[^\t -\uffff]|[`\x7f\ufeff]/.test(text);
}
