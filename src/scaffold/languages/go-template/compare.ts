import { compareText } from "./byte-text.ts";
import {
  Complex,
  integerOf,
  isNil,
  type TemplateFunction,
  typeName,
  type Value,
  ValueError,
} from "./values.ts";

export const comparisons: ReadonlyMap<string, TemplateFunction> = new Map<string, TemplateFunction>([
  ["eq", { takes: 2, orMore: true, run: ([left, ...others]) => others.some((other) => equals(left, other)) }],
  ["ne", { takes: 2, run: ([left, right]) => !equals(left, right) }],
  ["lt", { takes: 2, run: ([left, right]) => order(left, right) < 0 }],
  ["le", { takes: 2, run: ([left, right]) => order(left, right) <= 0 }],
  ["gt", { takes: 2, run: ([left, right]) => order(left, right) > 0 }],
  ["ge", { takes: 2, run: ([left, right]) => order(left, right) >= 0 }],
]);

function equals(left: Value, right: Value): boolean {
  if (isNil(left) || isNil(right)) return isNil(left) && isNil(right);
  if (typeof left === "boolean" && typeof right === "boolean") return left === right;
  if (typeof left === "string" && typeof right === "string") return left === right;
  if (left instanceof Complex && right instanceof Complex) {
    return left.real === right.real && left.imaginary === right.imaginary;
  }
  return order(left, right) === 0;
}

/** Go compares only like with like: not even an int with a float64. */
function order(left: Value, right: Value): number {
  if (typeof left === "string" && typeof right === "string") return compareText(left, right);
  if (typeof left === "number" && typeof right === "number") return left - right;
  const [leftInteger, rightInteger] = [integerOf(left), integerOf(right)];
  if (leftInteger !== undefined && rightInteger !== undefined) return Number(leftInteger - rightInteger);

  const types = [typeName(left), typeName(right)];
  const mixesNumbers = types.includes("int") && types.includes("float64");
  const hint = mixesNumbers ? " Numbers from JSON are float64, so write 1.0 rather than 1." : "";
  throw new ValueError(`incompatible types for comparison: ${types.join(" and ")}.${hint}`);
}
