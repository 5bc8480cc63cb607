// Floats as decimal text. JavaScript's toFixed rounds a tie up where Python rounds it to even,
// and gives up at 1e21, so the digits are worked out exactly here.
import { checkDigits } from "./meter.ts";

/** Divides and rounds a tie to the even result. Both numbers are positive. */
export function divideToEven(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  const twiceRest = (dividend % divisor) * 2n;
  return twiceRest > divisor || (twiceRest === divisor && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

/** A finite float's exact value. */
function toFraction(value: number): [numerator: bigint, denominator: bigint] {
  let whole = value;
  let denominator = 1n;
  for (; !Number.isInteger(whole); whole *= 2) denominator *= 2n;
  return [BigInt(whole), denominator];
}

/** The integer nearest to `magnitude × 10^places`. */
export function scale(magnitude: number, places: number): bigint {
  checkDigits(Math.abs(places));
  const [numerator, denominator] = toFraction(magnitude);
  const unit = 10n ** BigInt(Math.abs(places));
  return places < 0
    ? divideToEven(numerator, denominator * unit)
    : divideToEven(numerator * unit, denominator);
}

/** The float nearest to a fraction. 400 decimal places reach below the smallest float. */
export function nearestFloat(numerator: bigint, denominator: bigint): number {
  const magnitude = Math.abs(Number(`${(numerator * 10n ** 400n) / denominator}e-400`));
  return numerator < 0n === denominator < 0n ? magnitude : -magnitude;
}

/** JavaScript's `**` can miss by a digit, as in `10 ** -4`, so small whole powers are worked out exactly. */
export function power(base: number, exponent: number): number {
  const isSmall = Number.isInteger(exponent) && Math.abs(exponent) <= 64;
  if (!isSmall || base === 0 || !Number.isFinite(base)) return base ** exponent;
  const [above = 1n, below = 1n] = toFraction(base).map((part) => part ** BigInt(Math.abs(exponent)));
  return exponent < 0 ? nearestFloat(below, above) : nearestFloat(above, below);
}

export function isNegative(value: number | bigint): boolean {
  return value < 0 || Object.is(value, -0);
}

export function fixed(magnitude: number, places: number): string {
  const digits = String(scale(magnitude, places)).padStart(places + 1, "0");
  return places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

/** The number `d.ddd × 10^exponent`. */
export interface Digits {
  readonly digits: string;
  readonly exponent: number;
}

/** `count` significant digits, or else the fewest that tell this float from all others. */
export function significant(magnitude: number, count?: number): Digits {
  const [mantissa = "", power] = magnitude.toExponential(count === undefined ? undefined : 99).split("e");
  const exponent = Number(power);
  if (count === undefined) return { digits: mantissa.replace(".", ""), exponent };
  const digits = String(scale(magnitude, count - 1 - exponent)).padStart(count, "0");
  // Rounding 9.99 up adds a digit.
  return { digits: digits.slice(0, count), exponent: exponent + digits.length - count };
}

export function scientific({ digits, exponent }: Digits): string {
  const mantissa = digits.length > 1 ? `${digits[0]}.${digits.slice(1)}` : digits;
  return `${mantissa}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

/** Without an exponent, unless that is below -4 or reaches `threshold`. */
export function general(number: Digits, threshold: number): string {
  const { digits, exponent } = number;
  if (exponent < -4 || exponent >= threshold) return scientific(number);
  if (exponent < 0) return `0.${"0".repeat(-exponent - 1)}${digits}`;
  const whole = digits.slice(0, exponent + 1).padEnd(exponent + 1, "0");
  return digits.length > whole.length ? `${whole}.${digits.slice(whole.length)}` : whole;
}

/** Adds ".0" to what would read as an int. */
export function withFraction(text: string): string {
  return /^\d+$/.test(text) ? `${text}.0` : text;
}

export function floatRepr(value: number): string {
  if (Number.isNaN(value)) return "nan";
  const text = Number.isFinite(value) ? withFraction(general(significant(Math.abs(value)), 16)) : "inf";
  return isNegative(value) ? `-${text}` : text;
}
