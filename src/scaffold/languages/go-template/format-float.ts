import {
  bitsOf,
  divideToEven,
  fixed,
  general,
  lastPlace,
  scientific,
  signed,
  significantDigits,
  withPoint,
} from "../float-digits.ts";
import { type Directive, pad, padsWithZeros, signOf } from "./directive.ts";

/** Nothing, if the verb is not one for floats. */
export function formatFloat(value: number, directive: Directive): string | undefined {
  const { verb, flags, width = 0 } = directive;
  if (!"vbeEfFgGxX".includes(verb)) return undefined;
  const sign = signOf(value < 0 || Object.is(value, -0), directive);
  if (!Number.isFinite(value)) return pad(`${sign || "+"}Inf`, directive, " ");

  let text = formatMagnitude(Math.abs(value), directive);
  if (flags.includes("#") && verb !== "b") text = keepPointAndZeros(text, directive);
  if ("EGX".includes(verb)) text = text.toUpperCase();
  return pad(sign + (padsWithZeros(directive) ? text.padStart(width - sign.length, "0") : text), directive);
}

function formatMagnitude(value: number, { verb, precision }: Directive): string {
  switch (verb.toLowerCase()) {
    case "f":
      return fixed(value, precision ?? 6);
    case "e":
      return scientific(significantDigits(value, (precision ?? 6) + 1));
    case "x":
      return hexadecimal(value, precision);
    case "b": {
      const { mantissa, exponent } = bitsOf(value);
      return `${mantissa}p${signed(exponent, 1)}`;
    }
    default:
      return shortest(value, precision === undefined ? undefined : Math.max(1, precision));
  }
}

/** `%g` and `%v`: no trailing zeros, and an exponent only for a large or a small number. */
function shortest(value: number, count: number | undefined): string {
  const { digits: padded, power } = significantDigits(value, count && Math.min(count, lastPlace));
  return general({ digits: padded.replace(/(?<=.)0+$/, ""), power }, count ?? 6);
}

function hexadecimal(value: number, places: number | undefined): string {
  const { mantissa, exponent } = bitsOf(value);
  const fractionBits = mantissa.toString(2).length - 1;
  // The 52 bits of a fraction fill 13 hexadecimal places.
  const kept = Math.min(places ?? 13, 13);
  const rounded = divideToEven(mantissa << BigInt(4 * kept), 1n << BigInt(fractionBits)).toString(16);
  const carried = rounded.startsWith("2");
  const digits = (carried ? "1" : rounded).replace(/(?<=.)0+$/, "").padEnd((places ?? 0) + 1, "0");
  const power = value === 0 ? 0 : exponent + fractionBits + Number(carried);
  return `0x${withPoint(digits, 1)}p${signed(power, 2)}`;
}

/** The `#` flag: always a point, and where the precision counts significant digits, all of them. */
function keepPointAndZeros(text: string, { verb, precision = 6 }: Directive): string {
  const [number = "", exponent = ""] = text.split(/(?=[ep][-+])/);
  const significant = number === "0" ? 1 : number.replace(".", "").replace(/^0+/, "").length;
  const zeros = "vgGx".includes(verb) ? Math.max(0, precision - significant) : 0;
  return `${number}${number.includes(".") ? "" : "."}${"0".repeat(zeros)}${exponent}`;
}
