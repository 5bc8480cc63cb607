import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { expect, it } from "vitest";
import { tempDir } from "../../support/files.ts";
import { edit, make, read, refresh, template } from "../projects.ts";

it("merges from fingerprints exactly as git does from the real base", async () => {
  const line = fc.constantFrom("a", "b", "c", "", "}", "é");
  // For each line: what the base has, and what each side puts in its place, if anything.
  const replacement = fc.option(fc.array(fc.oneof(line, fc.constantFrom("x", "y")), { maxLength: 2 }), {
    freq: 2,
  });
  const rare = fc.oneof(fc.constant(null), replacement);
  const samples = fc.sample(
    fc.array(fc.tuple(fc.oneof(line, fc.uuid()), rare, rare), { minLength: 1, maxLength: 14 }),
    { seed: 3, numRuns: 120 },
  );
  const side = (index: number) =>
    Object.fromEntries(
      samples.map((rows, name) => [
        `f${name}`,
        rows
          .flatMap((row) => (index && row[index]) || row[0])
          .map((text) => `${text}\n`)
          .join(""),
      ]),
    );
  const [base, ours, theirs] = [side(0), side(1), side(2)];

  const source = template(base);
  const root = edit(await make(source), ours);
  edit(source, theirs);
  const actions = await refresh(root);

  const [baseDir, ourDir, theirDir] = [tempDir(base), tempDir(ours), tempDir(theirs)];
  for (const name of Object.keys(base)) {
    const paths = [ourDir, baseDir, theirDir].map((dir) => `${dir}/${name}`);
    const { stdout } = spawnSync("git", [
      "merge-file",
      "-p",
      "-L",
      "project",
      "-L",
      "base",
      "-L",
      "template",
      ...paths,
    ]);
    expect(read(root, name), JSON.stringify([base[name], ours[name], theirs[name]])).toBe(stdout.toString());
  }
  expect(new Set(Object.values(actions))).toEqual(new Set(["updated", "conflict"]));
});
