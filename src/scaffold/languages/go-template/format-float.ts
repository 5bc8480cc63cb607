/**
 * JavaScript's toFixed and toPrecision round a tie upwards and stop at 100 digits. Go rounds a tie to
 * even and has no such end, so the digits here come from exact arithmetic on the float's bits.
 */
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
      return general(value, precision === undefined ? undefined : Math.max(1, precision));
  }
}

/** The value is `mantissa` × 2^`exponent`. */
function bitsOf(value: number): { mantissa: bigint; exponent: number } {
  const [bits = 0n] = new BigUint64Array(Float64Array.of(value).buffer);
  const stored = Number(bits >> 52n);
  const leadingBit = stored === 0 ? 0n : 1n << 52n;
  return { mantissa: leadingBit | BigInt.asUintN(52, bits), exponent: Math.max(1, stored) - 1075 };
}

function divideToEven(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  const excess = 2n * (dividend % divisor) - divisor;
  return excess > 0n || (excess === 0n && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

/** No float64 has a digit other than zero past this decimal place. */
const lastPlace = 1074;

/** The digits of `value` × 10^`places`, rounded to a whole number. */
function scaledDigits(value: number, places: number): string {
  if (places > lastPlace) return scaledDigits(value, lastPlace) + "0".repeat(places - lastPlace);
  const { mantissa, exponent } = bitsOf(value);
  const factor = (twos: number, tens: number): bigint =>
    2n ** BigInt(Math.max(0, twos)) * 10n ** BigInt(Math.max(0, tens));
  return divideToEven(mantissa * factor(exponent, places), factor(-exponent, -places)).toString();
}

function fixed(value: number, places: number): string {
  const digits = scaledDigits(value, places).padStart(places + 1, "0");
  return withPoint(digits, digits.length - places);
}

/** Decimal digits, and the power of ten that the first one has. */
interface Digits {
  readonly digits: string;
  readonly power: number;
}

/** Without a count, the fewest digits that tell this float from every other. */
function significantDigits(value: number, count: number | undefined): Digits {
  const [mantissa = "", exponent] = value.toExponential(count === undefined ? undefined : 100).split("e");
  const power = Number(exponent);
  if (count === undefined) return { digits: mantissa.replace(".", ""), power };
  const digits = scaledDigits(value, count - 1 - power).padEnd(count, "0");
  // Rounding 9.99 up gives one digit more.
  return { digits: digits.slice(0, count), power: power + digits.length - count };
}

function scientific({ digits, power }: Digits): string {
  return `${withPoint(digits, 1)}e${signed(power, 2)}`;
}

/** `%g` and `%v`: no trailing zeros, and an exponent only for a large or a small number. */
function general(value: number, count: number | undefined): string {
  const { digits: padded, power } = significantDigits(value, count && Math.min(count, lastPlace));
  const digits = padded.replace(/(?<=.)0+$/, "");
  if (power < -4 || power >= (count ?? 6)) return scientific({ digits, power });
  if (power < 0) return `0.${"0".repeat(-power - 1)}${digits}`;
  return withPoint(digits.padEnd(power + 1, "0"), power + 1);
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

function withPoint(digits: string, index: number): string {
  return index < digits.length ? `${digits.slice(0, index)}.${digits.slice(index)}` : digits;
}

function signed(power: number, leastDigits: number): string {
  return (power < 0 ? "-" : "+") + String(Math.abs(power)).padStart(leastDigits, "0");
}
