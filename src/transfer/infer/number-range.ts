import { isDecimal, withoutExponent } from "../../runtime/schema/decimal.ts";

/** Finds the plainest type that holds some numbers exactly. */
export class NumberRange {
  /** Whether one is NaN or an infinity. */
  needsDouble = false;
  #bits = 32;
  #hasFraction = false;
  #hasExponent = false;
  #fitsDecimal = true;
  #fitsDouble = true;

  /** A number whose last digits are lost is good only as a double. */
  add(text: string, isRounded = false): void {
    if (/^-?\d{1,9}$/.test(text)) return;
    const value = Number(text);
    const plain = withoutExponent(text) ?? text;
    this.needsDouble ||= isRounded;
    this.#hasExponent ||= plain !== text;
    this.#hasFraction ||= text.includes(".");
    this.#fitsDecimal &&= isDecimal(plain);
    this.#fitsDouble &&=
      Number.isFinite(value) && significant(plain) === significant(withoutExponent(String(value)) ?? "");
    if (this.#hasFraction || this.#hasExponent) return;
    const whole = BigInt(text);
    this.#bits = Math.max(this.#bits, [32, 64].find((bits) => BigInt.asIntN(bits, whole) === whole) ?? 128);
  }

  /** JSON's fractions were doubles when they were written. A table's are amounts, unless they have exponents. */
  type(isJson: boolean): string {
    const isWhole = !this.#hasFraction && !this.#hasExponent;
    if (this.needsDouble) return this.#fitsDouble ? "double" : "string";
    if (isWhole && this.#bits <= 64) return `int${this.#bits}`;
    if (!isWhole && this.#fitsDouble && (isJson || this.#hasExponent || !this.#fitsDecimal)) return "double";
    return this.#fitsDecimal ? "decimal" : "string";
  }
}

function significant(plain: string): string {
  return plain.replace(/\D/g, "").replace(/^0+/, "").replace(/0+$/, "");
}
