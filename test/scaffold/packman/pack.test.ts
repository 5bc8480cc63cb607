import { existsSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { filesIn } from "../../support/files.ts";
import { failed, newUser, succeeded, template } from "./user.ts";

describe("with a bare repository", () => {
  it("packs, packs a new version, and unpacks either", async () => {
    const user = newUser(template);
    await user.git("init", "--bare", "--initial-branch=other", "repos/t.git");
    expect(await user.diecast("pack", "t", "repos/t.git")).toMatchObject(succeeded);
    await user.git("-C", "t", "tag", "v1");
    writeFileSync(user.path("t/out"), "second");
    expect(await user.diecast("pack", "repos/t.git", "t")).toMatchObject(succeeded);
    expect(await user.diecast("pack", "t", "repos/t.git")).toMatchObject(succeeded);
    expect(await user.git("-C", "repos/t.git", "rev-list", "--all", "--count")).toBe("2");

    expect(await user.diecast("unpack", "repos/t.git", "new")).toMatchObject(failed("--trust"));
    await user.diecast("unpack", "repos/t.git", "new", "--trust");
    await user.diecast("unpack", "--trust", "repos/t.git@v1", "old", "-port", "80");
    expect(filesIn(user.path("new"))).toEqual({ out: "second" });
    expect(filesIn(user.path("old"))).toEqual({ out: "old on 80" });
    expect(existsSync(user.path("old/.git"))).toBe(false);
  });

  it("never overwrites what someone else pushed", async () => {
    const user = newUser({ ...template, "u/packman/main.sh": "" });
    await user.git("init", "--bare", "t.git");
    await user.diecast("pack", "u", "t.git");
    expect(await user.diecast("pack", "t", "t.git")).toMatchObject(failed("could not be pushed"));
    expect(await user.git("-C", "t.git", "ls-tree", "--name-only", "HEAD")).toBe("packman");
  });

  it("refuses two templates, or none", async () => {
    const user = newUser({ ...template, "u/packman/main.sh": "" });
    expect(await user.diecast("pack", "t", "u")).toMatchObject(failed("both template folders"));
    expect(await user.diecast("pack", "x", "y")).toMatchObject(failed("neither is a template folder"));
    expect(existsSync(user.path("t/.git"))).toBe(false);
  });
});
