/**
 * What rendering one file may use, in either template language. Real templates stay far below each
 * figure; one that passes it has a loop or a recursion that never ends.
 */
export const limits = {
  /** Turns of all loops, and calls of macros and templates, together. */
  steps: 1_000_000,
  /** Calls inside calls, and blocks or expressions inside each other. JavaScript's stack holds this many. */
  depth: 200,
  /** Characters of output, or of any one text or list built on the way. */
  size: 32 * 1024 * 1024,
} as const;

/** A limit was passed. The language knows where, and reports the message as a `TemplateError`. */
export class LimitError extends Error {
  override readonly name: string = "LimitError";
}

/** Call with the running total of loop turns and calls. */
export function checkSteps(steps: number): void {
  if (steps <= limits.steps) return;
  const limit = limits.steps.toLocaleString("en-US");
  throw new LimitError(`this file is over the limit of ${limit} loop turns and calls. Does this loop end?`);
}

/** Call with the depth that is about to be entered. */
export function checkDepth(depth: number): void {
  if (depth <= limits.depth) return;
  throw new LimitError(`this is over the limit of ${limits.depth} nested levels. Does this recursion end?`);
}

/** Call with the length of a text or list, before building it where the template chooses that length. */
export function checkSize(size: number): void {
  if (size <= limits.size) return;
  throw new LimitError(`the result is over the limit of ${limits.size / 1024 / 1024} MiB.`);
}
