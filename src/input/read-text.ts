import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { decodeIn, findCodePage } from "./code-page.ts";
import { unreadable } from "./file-error.ts";
import { limitBytes } from "./limit-bytes.ts";
import { positionIn } from "./position.ts";
import { ProblemsError } from "./problems.ts";

/** Specs, settings and answers are small. Anything past this is some other file. */
const maxBytes = 4 * 1024 * 1024;
const tooLarge = "it is over the limit of 4 MiB";

/** Reads a text file that a person saved, in Unicode or a code page that its words show, with LF line ends. */
export function readText(path: string): string {
  let bytes: Buffer;
  try {
    if (statSync(path).size > maxBytes) throw new Error(tooLarge);
    bytes = readFileSync(path);
  } catch (cause) {
    throw unreadable(path, cause);
  }
  return savedText(bytes, path);
}

/** Reads piped text as `readText` reads the file `name`. */
export async function readStream(stream: AsyncIterable<Buffer>, name: string): Promise<string> {
  return savedText(await buffer(limitBytes(stream, maxBytes, unreadable(name, new Error(tooLarge)))), name);
}

function savedText(bytes: Buffer, path: string): string {
  const isLegacy = detectEncoding(bytes) === "utf-8" && !isUtf8(bytes);
  const codePage = isLegacy ? findCodePage(bytes) : undefined;
  const text = decodeText(codePage === undefined ? bytes : Buffer.from(decodeIn(codePage, bytes)), path);
  // Text copied from a web page has no-break spaces where it is indented, and after its keys.
  return text.replace(/^[ \t\u00A0-]*(?:"?[\w$-]+"?:[ \u00A0]*)?/gm, (start) =>
    start.replaceAll("\u00A0", " "),
  );
}

/** Decodes as `decodeUnicode` does, with LF line ends. */
export function decodeText(bytes: Uint8Array, name: string): string {
  return decodeUnicode(bytes, name).replace(/\r+\n?/g, "\n");
}

const utf8 = new TextDecoder("utf-8", { fatal: true });

/** Decodes UTF-8 or UTF-16, marked or not. Anything else is refused. */
export function decodeUnicode(bytes: Uint8Array, name: string): string {
  const encoding = detectEncoding(bytes);
  try {
    const decoder = encoding === "utf-8" ? utf8 : new TextDecoder(encoding, { fatal: true });
    const text = decoder.decode(bytes);
    return text.replace(/^\uFEFF+/, "");
  } catch (cause) {
    const [before = ""] = new TextDecoder(encoding).decode(bytes).split("\uFFFD", 1);
    const line = positionIn(before, before.length).line + 1;
    const text = `this is not ${encoding.toUpperCase()} text. Save the file as UTF-8.`;
    throw new ProblemsError([{ file: name, line, text }], { cause });
  }
}

/** The Unicode encoding that a file's first bytes show. */
export function detectEncoding([first, second]: Uint8Array): string {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  // Without a mark, UTF-16 shows in the zero half of its first character.
  if (first !== 0 && second === 0) return "utf-16le";
  if (first === 0 && second !== 0) return "utf-16be";
  return "utf-8";
}

/** The bytes of `text` in the encoding, and with the mark and the line ends, of the file that it was read from. */
export function encodeLike(text: string, original: Uint8Array): Buffer {
  const encoding = detectEncoding(original);
  const before = new TextDecoder(encoding, { ignoreBOM: true }).decode(original);
  const mark = before.startsWith("\uFEFF") ? "\uFEFF" : "";
  const after = mark + (before.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text);
  if (encoding === "utf-8") return Buffer.from(after);
  return encoding === "utf-16le" ? Buffer.from(after, "utf16le") : Buffer.from(after, "utf16le").swap16();
}
