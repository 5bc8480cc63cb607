import { TemplateError } from "../template-error.ts";
import { byteAsText, rejoinBytes, strayByteOf } from "./byte-text.ts";
import { characterAt, namedEscapes } from "./quote.ts";
import type { Token } from "./tokenize.ts";
import { Complex } from "./values.ts";

/** An underscore may stand between digits, or after the base. */
const digits = (digit: string): string => `${digit}(?:_?${digit})*`;
const decimal = digits("\\d");
const hex = digits("[\\da-f]");

const integer = `0x_?${hex}|0b_?${digits("[01]")}|0o?_?${digits("[0-7]")}|0|(?!0)${decimal}`;
const decimalFloat = `(?:${decimal}(?:\\.(?:${decimal})?)?|\\.${decimal})(?:e[-+]?${decimal})?`;
const hexFloat = `0x(?:_?${hex}(?:\\.(?:${hex})?)?|\\.${hex})p[-+]?${decimal}`;
const float = `(?:${hexFloat}|${decimalFloat})`;

const integerSyntax = new RegExp(`^[-+]?(?:${integer})$`, "i");
const floatSyntax = new RegExp(`^(?=.*[.ep])[-+]?${float}$`, "i");
const complexSyntax = new RegExp(`^(?:([-+]?${float})(?=[-+]))?([-+]?${float})i$`, "i");

/** How a number is written decides its type: `1` is an int and `1.0` a float64. */
export function readNumber(token: Token): bigint | number | Complex {
  const { text, at } = token;
  if (integerSyntax.test(text)) {
    const magnitude = BigInt(text.replace(/[-+_]/g, "").replace(/^0(?=\d)/, "0o"));
    const value = text.startsWith("-") ? -magnitude : magnitude;
    if (BigInt.asIntN(64, value) !== value) throw new TemplateError(`${text} is too large for an int.`, at);
    return value;
  }
  if (floatSyntax.test(text)) return readFloat(text, token);
  const [, real = "0", imaginary] = complexSyntax.exec(text) ?? [];
  if (imaginary === undefined || !text.endsWith("i")) throw new TemplateError(`${text} is not a number.`, at);
  return new Complex(readFloat(real, token), readFloat(imaginary, token));
}

function readFloat(written: string, { text, at }: Token): number {
  const plain = written.replaceAll("_", "");
  const [, sign, whole, fraction = "", exponent] = /^(.?)0x(\w*)\.?(\w*)p(.+)$/i.exec(plain) ?? [];
  const value =
    exponent === undefined
      ? Number(plain)
      : Number(`${sign}1`) * Number(`0x${whole}${fraction}`) * 2 ** (Number(exponent) - 4 * fraction.length);
  if (!Number.isFinite(value)) throw new TemplateError(`${text} is too large for a float64.`, at);
  return value;
}

export function readString(token: Token): string {
  // Go drops carriage returns from raw strings, so that a file's line ends do not change its strings.
  if (token.text.startsWith("`")) return token.text.slice(1, -1).replaceAll("\r", "");
  return rejoinBytes(readQuoted(token));
}

/** A character constant is the int of its code point. */
export function readCharacter(token: Token): bigint {
  const [character, ...rest] = readQuoted(token);
  if (character === undefined || rest.length > 0) {
    throw new TemplateError("single quotes hold one character. Put a string in double quotes.", token.at);
  }
  return BigInt(strayByteOf(character) ?? character.codePointAt(0) ?? 0);
}

const escapeSyntax = /\\(x\p{AHex}{2}|u\p{AHex}{4}|U\p{AHex}{8}|[0-3][0-7]{2}|.)/gsu;

function readQuoted({ text, at }: Token): string {
  return text.slice(1, -1).replace(escapeSyntax, (written, body: string, index: number) => {
    const character = body === "\\" || body === text[0] ? body : escapedCharacter(body);
    if (character !== undefined) return character;
    const place = { ...at, offset: at.offset + 1 + index };
    throw new TemplateError(`${written} is not an escape. Write \\\\ for a backslash.`, place);
  });
}

function escapedCharacter(body: string): string | undefined {
  if (body.length < 3) return namedEscapes.get(body);
  if (/^\d/.test(body)) return byteAsText(Number.parseInt(body, 8));
  const code = Number.parseInt(body.slice(1), 16);
  return body.startsWith("x") ? byteAsText(code) : characterAt(code);
}
