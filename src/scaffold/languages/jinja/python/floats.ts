import { general, significantDigits } from "../../float-digits.ts";

/** A finite float's exact value. */
function toFraction(value: number): [numerator: bigint, denominator: bigint] {
  let whole = value;
  let denominator = 1n;
  for (; !Number.isInteger(whole); whole *= 2) denominator *= 2n;
  return [BigInt(whole), denominator];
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

/** Adds ".0" to what would read as an int. */
export function withFraction(text: string): string {
  return /^\d+$/.test(text) ? `${text}.0` : text;
}

export function floatRepr(value: number): string {
  if (Number.isNaN(value)) return "nan";
  const text = Number.isFinite(value) ? withFraction(general(significantDigits(Math.abs(value)), 16)) : "inf";
  return isNegative(value) ? `-${text}` : text;
}
