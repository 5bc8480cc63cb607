import { beforeAll, expect, it } from "vitest";
import { describeWith } from "../../support/tools.ts";
import { prepare } from "./compare.ts";
import { generatedCases } from "./generated-cases.ts";
import { knownDifferences } from "./known-differences.ts";
import { faultyCases, soundCases } from "./written-cases.ts";

const generated = generatedCases(Number(process.env.SEED ?? 1), 300);

describeWith(["cookiecutter"], "Cookiecutter templates, beside the real program", () => {
  let compare: Awaited<ReturnType<typeof prepare>>;
  beforeAll(async () => {
    compare = await prepare([
      ...Object.values(soundCases),
      ...Object.values(faultyCases),
      ...knownDifferences,
      ...generated,
    ]);
  });

  it.each(Object.entries(soundCases))("agrees: %s", async (_, given) => {
    const { ours, theirs, why } = await compare(given);
    expect(why).toBeNull();
    expect(ours).toEqual(theirs);
  });

  it.each(Object.entries(faultyCases))("refuses, as it does, %s", async (_, given) => {
    expect(await compare(given)).toMatchObject({ ours: "refused", theirs: "refused" });
  });

  it.each(knownDifferences)("differs: $reason", async (given) => {
    const { ours, theirs } = await compare(given);
    const files = Object.entries(given.result ?? {}).map(([path, text]) => [
      `app/${path}`,
      expect.stringContaining(text),
    ]);
    expect(ours).toEqual(
      given.result ? { app: expect.any(String), ...Object.fromEntries(files) } : "refused",
    );
    expect(theirs).not.toEqual(ours);
  });

  it("agrees on generated templates", async () => {
    let refused = 0;
    for (const given of generated) {
      const { ours, theirs, why } = await compare(given);
      expect.soft(ours, `${JSON.stringify(given)}\n${why}`).toEqual(theirs);
      if (theirs === "refused") refused++;
    }
    expect(refused).toBeLessThan(generated.length / 10);
  });
});
