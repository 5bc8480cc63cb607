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

export function recoverBase(recorded: BaseFile, ours: readonly string[], fresh: FreshLines): Sides {
  const prints = fingerprintsOf(recorded);
  const known = new Map([...fresh.lines, ...ours].map((line) => [fingerprint(line), line]));
  const base = prints.map((print) => known.get(print));

  // A masked line counts as unchanged by the template, unless it now holds a new secret or random value.
  const isNew = (line: string, index: number): boolean =>
    fresh.shapes.has(index) || fresh.secrets.some((secret) => line.includes(secret));
  const accounted = new Set(base);
  const candidates = [
    fresh.lines.filter((line, index) => !isNew(line, index)),
    ours,
    fresh.lines.filter(isNew),
  ]
    .flat()
    .filter((line) => !accounted.has(line));
  for (const [key, mask] of Object.entries(recorded.masks ?? {})) {
    const found = candidates.findIndex((line) => fingerprint(line, mask) === prints[Number(key)]);
    if (found >= 0) base[Number(key)] = candidates.splice(found, 1)[0];
  }

  const theirs = pinVolatile(base, fresh);
  // A lost line need only differ from all that the two sides have.
  return { base: base.map((line, index) => line ?? `\x01${prints[index]}`), ours, theirs };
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
