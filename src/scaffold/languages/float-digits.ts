/**
 * A float's decimal digits, for both languages. JavaScript's toFixed and toPrecision round a tie upwards and
 * stop at 100 digits. Go and Python round a tie to even and have no such end, so the digits here come from
 * exact arithmetic on the float's bits. Every value is finite, and not negative.
 */

/** The value is `mantissa` × 2^`exponent`. */
export function bitsOf(value: number): { mantissa: bigint; exponent: number } {
  const [bits = 0n] = new BigUint64Array(Float64Array.of(value).buffer);
  const stored = Number(bits >> 52n);
  const leadingBit = stored === 0 ? 0n : 1n << 52n;
  return { mantissa: leadingBit | BigInt.asUintN(52, bits), exponent: Math.max(1, stored) - 1075 };
}

/** Divides and rounds a tie to the even result. Both numbers are positive. */
export function divideToEven(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  const excess = 2n * (dividend % divisor) - divisor;
  return excess > 0n || (excess === 0n && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

/** No float64 has a digit other than zero past this decimal place. */
export const lastPlace = 1074;

/** The digits of `value` × 10^`places`, rounded to a whole number. */
export function scaledDigits(value: number, places: number): string {
  if (places > lastPlace) return scaledDigits(value, lastPlace) + "0".repeat(places - lastPlace);
  const { mantissa, exponent } = bitsOf(value);
  const factor = (twos: number, tens: number): bigint =>
    2n ** BigInt(Math.max(0, twos)) * 10n ** BigInt(Math.max(0, tens));
  return divideToEven(mantissa * factor(exponent, places), factor(-exponent, -places)).toString();
}

export function fixed(value: number, places: number): string {
  const digits = scaledDigits(value, places).padStart(places + 1, "0");
  return withPoint(digits, digits.length - places);
}

/** Decimal digits, and the power of ten that the first one has. */
export interface Digits {
  readonly digits: string;
  readonly power: number;
}

/** Without a count, the fewest digits that tell this float from every other. */
export function significantDigits(value: number, count?: number): Digits {
  const [mantissa = "", exponent] = value.toExponential(count === undefined ? undefined : 100).split("e");
  const power = Number(exponent);
  if (count === undefined) return { digits: mantissa.replace(".", ""), power };
  const digits = scaledDigits(value, count - 1 - power).padEnd(count, "0");
  // Rounding 9.99 up gives one digit more.
  return { digits: digits.slice(0, count), power: power + digits.length - count };
}

export function scientific({ digits, power }: Digits): string {
  return `${withPoint(digits, 1)}e${signed(power, 2)}`;
}

/** Without an exponent, unless that is below -4 or reaches `threshold`. */
export function general({ digits, power }: Digits, threshold: number): string {
  if (power < -4 || power >= threshold) return scientific({ digits, power });
  if (power < 0) return `0.${"0".repeat(-power - 1)}${digits}`;
  return withPoint(digits.padEnd(power + 1, "0"), power + 1);
}

export function withPoint(digits: string, index: number): string {
  return index < digits.length ? `${digits.slice(0, index)}.${digits.slice(index)}` : digits;
}

export function signed(power: number, leastDigits: number): string {
  return (power < 0 ? "-" : "+") + String(Math.abs(power)).padStart(leastDigits, "0");
}
