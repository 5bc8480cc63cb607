/** Turns a base's fingerprints back into lines, from the two sides of the merge. */
import { type BaseFile, fingerprint, fingerprintsOf, type Shape } from "../record/base.ts";
import { fits } from "./shapes.ts";

export interface Sides {
  readonly base: readonly string[];
  readonly ours: readonly string[];
  readonly theirs: readonly string[];
}

/** A file as the template makes it now. */
export interface FreshLines {
  readonly lines: readonly string[];
  /** By index, the lines that differ with every run. */
  readonly shapes: ReadonlyMap<number, Shape>;
  /** The secrets given for this update, as bytes. */
  readonly secrets: readonly string[];
}

/** Undefined for a line that neither side has any more. */
type BaseLines = (string | undefined)[];

/** One side's lines, and the indexes of those that no line of the base has claimed. */
interface Pool {
  readonly lines: readonly string[];
  readonly free: Set<number>;
}

export function recoverBase(recorded: BaseFile, ours: readonly string[], fresh: FreshLines): Sides {
  const prints = fingerprintsOf(recorded);
  const known = new Map([...fresh.lines, ...ours].map((line) => [fingerprint(line), line]));
  const base = prints.map((print) => known.get(print));

  recoverMasked(base, recorded, ours, fresh);

  const theirs = pinVolatile(base, fresh);
  // A lost line need only differ from all that the two sides have.
  return { base: base.map((line, index) => line ?? `\x01${prints[index]}`), ours, theirs };
}

/**
 * Fills in the lines of which only the ends were recorded. Where the template still puts a secret or a
 * random value there, the user's line is the one that it made. Otherwise it is the template's own.
 */
function recoverMasked(
  base: BaseLines,
  recorded: BaseFile,
  ours: readonly string[],
  fresh: FreshLines,
): void {
  const prints = fingerprintsOf(recorded);
  const accounted = new Set(base);
  const poolOf = (lines: readonly string[], admits: (line: string, index: number) => boolean): Pool => ({
    lines,
    free: new Set(lines.flatMap((line, index) => (!accounted.has(line) && admits(line, index) ? index : []))),
  });
  const isVolatile = (line: string, index: number): boolean =>
    fresh.shapes.has(index) || fresh.secrets.some((secret) => line.includes(secret));
  const volatile = poolOf(fresh.lines, isVolatile);
  const steady = poolOf(fresh.lines, (line, index) => !isVolatile(line, index));
  const users = poolOf(ours, () => true);

  for (const [key, mask] of Object.entries(recorded.masks ?? {})) {
    const at = Number(key);
    const take = ({ lines, free }: Pool): string | undefined => {
      const fitting = [...free].filter((index) => fingerprint(lines[index] ?? "", mask) === prints[at]);
      const agrees = (index: number, step: number): boolean => {
        const [line, print] = [lines[index + step], prints[at + step]];
        return line === undefined
          ? print === undefined
          : fingerprint(line, recorded.masks?.[at + step]) === print;
      };
      // A line that is all secret fits any other, so its neighbours have to tell.
      const index =
        fitting.find((index) => agrees(index, -1) && agrees(index, 1)) ??
        fitting.find((index) => agrees(index, -1) || agrees(index, 1)) ??
        fitting[0];
      if (index === undefined) return undefined;
      free.delete(index);
      return lines[index];
    };
    const remade = take(volatile);
    base[at] = remade === undefined ? (take(steady) ?? take(users)) : (take(users) ?? remade);
  }
}

/** The fresh lines, each volatile one made equal to its line in `base`, so that a merge sees no change. */
function pinVolatile(base: BaseLines, { lines, shapes }: FreshLines): string[] {
  const pinned = [...lines];
  const steady = new Set(lines.filter((_, index) => !shapes.has(index)));
  const orphans = new Set([...base.keys()].filter((at) => base[at] === undefined || !steady.has(base[at])));
  for (const [index, shape] of shapes) {
    const agrees = (at: number, step: number): boolean =>
      shapes.has(index + step)
        ? orphans.has(at + step) || base[at + step] === pinned[index + step]
        : base[at + step] === lines[index + step];
    const fitting = [...orphans].filter((at) => base[at] !== undefined && fits(base[at], shape));
    const fitsAnything = shape.join("").trim().length < 3;
    const at =
      fitting.find((at) => agrees(at, -1) && agrees(at, 1)) ??
      fitting.find((at) => agrees(at, -1) || agrees(at, 1)) ??
      (fitsAnything ? undefined : fitting[0]) ??
      // The user rewrote the line, so only its place can tell.
      [...orphans].find((at) => base[at] === undefined && agrees(at, -1) && agrees(at, 1));
    if (at === undefined) continue;
    orphans.delete(at);
    base[at] ??= lines[index];
    pinned[index] = base[at] ?? "";
  }
  return pinned;
}
