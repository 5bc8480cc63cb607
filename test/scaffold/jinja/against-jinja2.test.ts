import { beforeAll, expect, it } from "vitest";
import { describeWith } from "../../support/tools.ts";
import { outcome, referenceOutcomes } from "./compare.ts";
import { expressionCases, faultyExpressions } from "./expression-cases.ts";
import { generatedExpressions, generatedTemplates } from "./generated-cases.ts";
import { faultyStatements, statementCases } from "./statement-cases.ts";

const sound = { ...expressionCases, ...statementCases };
const faulty = [...faultyExpressions, ...faultyStatements];
const generated = { expressions: generatedExpressions(1, 1500), templates: generatedTemplates(1, 400) };

describeWith(["cookiecutter"], "Jinja, beside the real Jinja2", () => {
  const cases = [Object.values(sound), faulty, Object.values(generated)].flat(2);
  let reference = new Map();
  beforeAll(async () => {
    const outcomes = await referenceOutcomes(cases);
    reference = new Map(cases.map((given, index) => [given, outcomes[index]]));
  });

  const differences = (group) =>
    group
      .map((given) => ({ given, ours: outcome(given), theirs: reference.get(given) }))
      .filter(({ ours, theirs }) => ours !== theirs);
  const refused = (group) => group.filter((given) => reference.get(given) === null);

  it.each(Object.entries(sound))("agrees on %s", (_, group) => {
    expect(refused(group)).toEqual([]);
    expect(differences(group)).toEqual([]);
  });

  it("refuses what Jinja2 refuses", () => {
    expect(refused(faulty)).toEqual(faulty);
    expect(differences(faulty)).toEqual([]);
  });

  it.each(Object.entries(generated))("agrees on generated %s", (_, group) => {
    expect(refused(group).length).toBeLessThan(group.length / 4);
    expect(differences(group)).toEqual([]);
  });
});
