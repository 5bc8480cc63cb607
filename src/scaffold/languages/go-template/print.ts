/** The Sprint, Sprintln and Sprintf of Go's fmt. A fault in a format is printed, as in Go, not thrown. */
import { checkSize } from "../limits.ts";
import { rejoinBytes } from "./byte-text.ts";
import type { Directive } from "./directive.ts";
import { formatValue, plainText } from "./format-value.ts";
import { integerOf, isNil, typeName, type Value } from "./values.ts";

/** A space goes between two arguments only if neither is a string. */
export function print(args: Value[]): string {
  const spaced = args.map((arg, index) => {
    const needsSpace = index > 0 && typeof arg !== "string" && typeof args[index - 1] !== "string";
    return (needsSpace ? " " : "") + plainText(arg);
  });
  return join(spaced, "");
}

export function println(args: Value[]): string {
  return `${join(args.map(plainText), " ")}\n`;
}

function join(texts: string[], separator: string): string {
  checkSize(texts.reduce((size, text) => size + text.length, 0));
  return rejoinBytes(texts.join(separator));
}

/** How far `printf` has come in its format and its arguments. */
interface Printing {
  readonly format: string;
  readonly args: Value[];
  offset: number;
  nextArg: number;
  /** Once an `[n]` has chosen an argument, unused ones are no fault. */
  reordered: boolean;
  /** The `[n]` of the directive being read is wrong or misplaced. */
  badIndex: boolean;
  output: string;
}

/** The largest width or precision that Go takes from an argument. */
const maxWidth = 1_000_000;

export function printf(format: string, args: Value[]): string {
  const printing: Printing = {
    format,
    args,
    offset: 0,
    nextArg: 0,
    reordered: false,
    badIndex: false,
    output: "",
  };
  while (printing.offset < format.length) {
    const text = scan(printing, /%/y) ? printDirective(printing) : scan(printing, /[^%]+/y);
    printing.output += text;
    checkSize(printing.output.length);
  }
  const unused = printing.reordered ? [] : args.slice(printing.nextArg);
  const described = unused.map((arg) => (isNil(arg) ? "<nil>" : `${typeName(arg)}=${plainText(arg)}`));
  return rejoinBytes(printing.output + (unused.length > 0 ? `%!(EXTRA ${join(described, ", ")})` : ""));
}

function scan(printing: Printing, pattern: RegExp): string {
  pattern.lastIndex = printing.offset;
  const [text = ""] = pattern.exec(printing.format) ?? [];
  printing.offset += text.length;
  return text;
}

function printDirective(printing: Printing): string {
  const directive = readDirective(printing);
  const { verb, flags } = directive;
  if (verb === "") return "%!(NOVERB)";
  if (verb === "%") return "%";
  if (printing.badIndex) return `%!${verb}(BADINDEX)`;
  if (printing.nextArg >= printing.args.length) return `%!${verb}(MISSING)`;
  const value = printing.args[printing.nextArg++];
  if (!"vw".includes(verb)) return formatValue(value, directive);
  // With %v these two flags choose a style, and lose their usual meaning.
  return formatValue(value, {
    ...directive,
    flags: flags.replace(/[#+]/g, ""),
    goSyntax: flags.includes("#"),
  });
}

/** Reads `flags [n]width .[n]precision [n]verb`. An `[n]` belongs to a `*` or to the verb, never to digits. */
function readDirective(printing: Printing): Directive {
  printing.badIndex = false;
  let flags = scan(printing, /[-+# 0]*/y);
  let width: number | undefined;
  let precision: number | undefined;

  let indexed = readIndex(printing);
  if (scan(printing, /\*/y)) {
    indexed = false;
    width = takeNumber(printing);
    if (width === undefined) printing.output += "%!(BADWIDTH)";
    else if (width < 0) [width, flags] = [-width, `${flags}-`];
  } else {
    width = readNumber(printing);
    printing.badIndex ||= indexed && width !== undefined;
  }

  if (scan(printing, /\.(?=.)/sy)) {
    printing.badIndex ||= indexed;
    indexed = readIndex(printing);
    if (scan(printing, /\*/y)) {
      indexed = false;
      const taken = takeNumber(printing) ?? -1;
      if (taken < 0) printing.output += "%!(BADPREC)";
      else precision = taken;
    } else {
      precision = readNumber(printing) ?? 0;
    }
  }

  if (!indexed) readIndex(printing);
  return { flags, width, precision, verb: scan(printing, /./suy) };
}

/** Reads an `[n]`, and says whether it held a number. */
function readIndex(printing: Printing): boolean {
  const written = scan(printing, /\[(?=..)[^\]]*\]|\[/sy);
  if (written === "") return false;
  printing.reordered = true;
  const isNumber = /^\[\d+\]$/.test(written);
  const index = Number(written.slice(1, -1)) - 1;
  if (isNumber && index >= 0 && index < printing.args.length) printing.nextArg = index;
  else printing.badIndex = true;
  return isNumber;
}

function readNumber(printing: Printing): number | undefined {
  const digits = scan(printing, /\d+/y);
  checkSize(Number(digits));
  return digits === "" ? undefined : Number(digits);
}

/** The argument that a `*` stands for. */
function takeNumber(printing: Printing): number | undefined {
  if (printing.nextArg >= printing.args.length) return undefined;
  const number = Number(integerOf(printing.args[printing.nextArg++]));
  return Math.abs(number) <= maxWidth ? number : undefined;
}
