import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { tempDir } from "../support/files.ts";
import { eventually, startStudio } from "./support.ts";

it("finishes a project that it is writing when it is told to stop", async () => {
  const marks = tempDir();
  const source = tempDir({
    "packman/main.sh": `cd "${marks}"; touch started; until [ -e go ]; do sleep 0.05; done; echo {} > "$2"`,
    a: "",
  });
  const studio = await startStudio();
  const { needs_consent } = await studio.admin.ok("POST", "/api/studio/templates/preview", { source });
  const request = { source, dir: "app", trusted: needs_consent.map(({ digest }) => digest) };
  const written = studio.admin.ok("POST", "/api/studio/templates/write", request);
  await eventually(() => existsSync(join(marks, "started"))).toBe(true);

  const exited = studio.stop();
  await eventually(() => studio.output.stderr).toContain("stopping");
  writeFileSync(join(marks, "go"), "");
  expect([(await written).files, await exited]).toEqual([1, 0]);
  expect(existsSync(join(studio.cwd, "app/a"))).toBe(true);
});
