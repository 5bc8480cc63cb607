import { type Directive, pad, padsWithZeros, signOf } from "./directive.ts";
import { characterAt, isPrintable, quote } from "./quote.ts";

const bases = new Map(Object.entries({ v: 10, d: 10, b: 2, o: 8, O: 8, x: 16, X: 16 }));

/** Nothing, if the verb is not one for integers. */
export function formatInteger(value: bigint, directive: Directive): string | undefined {
  const { verb, flags } = directive;
  const base = bases.get(verb);
  if (base !== undefined) return pad(inBase(value, base, directive), directive, " ");
  if (verb === "U") return pad(asUnicode(value, directive), directive, " ");
  const character = characterAt(Number(value)) ?? "\uFFFD";
  if (verb === "c") return pad(character, directive);
  if (verb === "q") return pad(quote(character, "'", { asciiOnly: flags.includes("+") }), directive);
  return undefined;
}

function inBase(value: bigint, base: number, directive: Directive): string {
  const { verb, flags, width = 0, precision } = directive;
  if (value === 0n && precision === 0) return "";
  const sign = signOf(value < 0n, directive);
  const leastDigits = precision ?? (padsWithZeros(directive) ? width - sign.length : 0);
  const digits = (value < 0n ? -value : value).toString(base).padStart(leastDigits, "0");
  const prefix = flags.includes("#") ? basePrefix(base, digits) : "";
  const text = sign + (verb === "O" ? "0o" : "") + prefix + digits;
  return verb === "X" ? text.toUpperCase() : text;
}

function basePrefix(base: number, digits: string): string {
  if (base === 2) return "0b";
  if (base === 16) return "0x";
  return base === 8 && !digits.startsWith("0") ? "0" : "";
}

function asUnicode(value: bigint, { flags, precision = 0 }: Directive): string {
  const digits = BigInt.asUintN(64, value).toString(16).toUpperCase();
  const character = characterAt(Number(value)) ?? "";
  const sample = flags.includes("#") && isPrintable(character) ? ` '${character}'` : "";
  return `U+${digits.padStart(Math.max(4, precision), "0")}${sample}`;
}
