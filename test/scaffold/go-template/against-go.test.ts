import fc from "fast-check";
import { beforeAll, expect, it } from "vitest";
import { describeWith } from "../../support/tools.ts";
import { generated } from "./generated-cases.ts";
import { type Case, type Outcome, renderWithDiecast, renderWithGo } from "./reference.ts";
import { differing, invalid, valid } from "./written-cases.ts";

// A longer search: GO_TEMPLATE_CASES=50000 GO_TEMPLATE_SEED=7 npx vitest run against-go
const numRuns = Number(process.env.GO_TEMPLATE_CASES ?? 1500);
const seed = Number(process.env.GO_TEMPLATE_SEED ?? 1);

describeWith(["go"], "Go templates, compared with Go's own", () => {
  const samples = Object.entries(generated).map(
    ([title, cases]) => [title, fc.sample(cases, { seed, numRuns })] as const,
  );
  const fromGo = new Map<Case, Outcome>();

  beforeAll(async () => {
    const cases = [
      ...Object.values(valid).flat(),
      ...invalid,
      ...differing,
      ...samples.flatMap(([, sample]) => sample),
    ];
    for (const [index, outcome] of (await renderWithGo(cases)).entries()) fromGo.set(cases[index], outcome);
  });

  const refusedByGo = (cases: Case[]) => cases.filter((each) => fromGo.get(each).error !== undefined);

  /** The wording of errors is our own, so two errors agree. */
  const differences = (cases: Case[]) =>
    cases
      .map((each) => ({
        template: String(each.template),
        go: fromGo.get(each),
        ours: renderWithDiecast(each),
      }))
      .filter(({ go, ours }) => go.output !== ours.output)
      .slice(0, 10);

  it.each(Object.entries(valid))("gives the same bytes for %s", (_, cases) => {
    expect(differences(cases)).toEqual([]);
    expect(refusedByGo(cases)).toEqual([]);
  });

  it("refuses what Go refuses", () => {
    expect(differences(invalid)).toEqual([]);
    expect(refusedByGo(invalid)).toEqual(invalid);
  });

  it.each(differing)("differs as the docs say: $template", (each) => {
    expect(renderWithDiecast(each).output).toBe(each.ours);
    expect(fromGo.get(each).output).toMatch(each.go);
  });

  it.each(samples)("agrees on generated cases: %s", (_, cases) => {
    expect(differences(cases)).toEqual([]);
    // Agreement on errors alone would show little.
    expect(refusedByGo(cases).length).toBeLessThan(cases.length * 0.97);
  });
});
