export function median(values: readonly number[]): number {
  return percentile(values, 0.5);
}

export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length * share)] ?? Number.NaN;
}

/** Three digits are all that a benchmark knows. */
export function figure(value: number): string {
  return value.toLocaleString("en", { maximumSignificantDigits: 3 });
}

/** Prints a Markdown table, whose first row is its head. */
export function printTable([head = [], ...rows]: readonly (readonly (string | number)[])[]): void {
  for (const row of [head, head.map(() => "---"), ...rows]) {
    console.log(`| ${row.map((cell) => (typeof cell === "number" ? figure(cell) : cell)).join(" | ")} |`);
  }
  console.log();
}

export type Target = readonly [name: string, measured: number, bound: "at least" | "under", limit: number];

/** Prints each figure beside its target, and throws if any misses. */
export function checkTargets(targets: readonly Target[]): void {
  const isMet = ([, measured, bound, limit]: Target): boolean =>
    bound === "under" ? measured < limit : measured >= limit;
  printTable([
    ["Figure", "Measured", "Target", "Met"],
    ...targets.map((it) => [it[0], it[1], `${it[2]} ${figure(it[3])}`, isMet(it) ? "yes" : "**no**"]),
  ]);
  const missed = targets.filter((target) => !isMet(target));
  if (missed.length > 0) throw new Error(`Missed: ${missed.map(([name]) => name).join("; ")}.`);
}
