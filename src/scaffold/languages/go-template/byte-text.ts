/**
 * A Go string is bytes, which need not be UTF-8. Here it is an ordinary string in which each stray
 * byte is a lone surrogate, U+DC80 to U+DCFF. No valid text holds those, so the bytes come back exactly.
 */
import { isUtf8 } from "node:buffer";

const strayBase = 0xdc00;
const strayByte = /([\udc80-\udcff])/u;

export function textFromBytes(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (isUtf8(buffer)) return buffer.toString();
  // Each match is as long as its first byte promises, so it is one character or else stray bytes.
  const candidates =
    /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
  return buffer.toString("latin1").replace(candidates, (candidate) => {
    const sequence = Buffer.from(candidate, "latin1");
    return isUtf8(sequence) ? sequence.toString() : [...sequence].map(byteAsText).join("");
  });
}

export function bytesFromText(text: string): Buffer {
  if (text.isWellFormed()) return Buffer.from(text);
  const pieces = text.split(strayByte).map((piece) => {
    const stray = strayByteOf(piece);
    return stray === undefined ? Buffer.from(piece) : Buffer.of(stray);
  });
  return Buffer.concat(pieces);
}

export function byteAsText(byte: number): string {
  return String.fromCharCode(byte < 0x80 ? byte : strayBase + byte);
}

/** The byte that `character` stands for, if it is a stray one. */
export function strayByteOf(character: string): number | undefined {
  return strayByte.test(character) ? character.charCodeAt(0) - strayBase : undefined;
}

/** Stray bytes that were put side by side may form a character again. */
export function rejoinBytes(text: string): string {
  return text.isWellFormed() ? text : textFromBytes(bytesFromText(text));
}

/** Go orders strings by their bytes. JavaScript's own order differs from that above U+D7FF. */
export function compareText(left: string, right: string): number {
  return Buffer.compare(bytesFromText(left), bytesFromText(right));
}
