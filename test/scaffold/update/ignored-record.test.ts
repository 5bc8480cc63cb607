import { join } from "node:path";
import { expect, it } from "vitest";
import { tempDir } from "../../support/files.ts";
import { commit, edit, git, make, refresh, template } from "../projects.ts";

it("updates a clone of a project that ignores JSON files", async () => {
  const source = template({ ".gitignore": "*.json\n", a: "old\n" });
  const clone = join(tempDir(), "clone");
  git(commit(await make(source)), "clone", "--quiet", ".", clone);
  edit(source, { a: "new\n" });
  expect(await refresh(clone)).toEqual({ a: "updated" });
});
