import { checkDepth, checkSize, checkSteps, LimitError } from "../../limits.ts";

// Rendering is synchronous, so one meter serves all files. Every operation can reach it
// without a parameter that nothing else in it needs.
let steps = 0;
let depth = 0;

/** Handling this many items, or 64 times as many characters, costs as much as one loop turn. */
const itemsPerStep = 32;
const charactersPerStep = itemsPerStep * 64;

/** Starts the count for a new file. */
export function resetMeter(): void {
  steps = 0;
  depth = 0;
}

export function countSteps(count = 1): void {
  steps += count;
  checkSteps(steps);
}

/** Counts the items that a filter or an operator goes through, so a short loop cannot hide long work. */
export function countItems(count = 1): void {
  countSteps(count / itemsPerStep);
}

export function countCharacters(count: number): void {
  checkSize(count);
  countSteps(count / charactersPerStep);
}

/** Runs `work` one level deeper. */
export function nested<T>(work: () => T): T {
  checkDepth(depth + 1);
  depth += 1;
  try {
    return work();
  } finally {
    depth -= 1;
  }
}

/** Python prints no longer int. */
const maxDigits = 4300;
const tooLarge = 10n ** BigInt(maxDigits);

export function checkDigits(digits: number): void {
  if (digits > maxDigits) throw new LimitError(`this number is over the limit of ${maxDigits} digits.`);
}

export function checkInt(value: bigint): bigint {
  if (value >= tooLarge || -value >= tooLarge) checkDigits(Number.POSITIVE_INFINITY);
  return value;
}
