import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { moduleArchive } from "../../src/factory/sdk/go/module.ts";
import { publishLibrary } from "../../src/factory/sdk/library.ts";
import { tempDir } from "../support/files.ts";
import { must } from "../support/run.ts";

function release(name: string, version: string, file: string) {
  const files = new Map([
    ["go.mod", `module ${name}\n`],
    [file, "package x\n"],
  ]);
  return {
    language: "go",
    name,
    version,
    files,
    artifacts: moduleArchive({ name, version }, files),
  } as const;
}

describe("publishing a Go module", () => {
  it("adds a commit and a tag for each version, and never moves a tag", async () => {
    const cwd = join(tempDir(), "trade.git");
    await must("git", ["init", "--quiet", "--bare", cwd]);
    const git = (...args: string[]) => must("git", args, { cwd });
    await publishLibrary(release("github.com/acme/trade/sdk", "v1.0.0", "old.go"), cwd);
    const second = release("github.com/acme/trade/sdk/v2", "v2.0.0", "new.go");
    await publishLibrary(second, cwd);

    expect(await git("ls-tree", "-r", "--name-only", "sdk/v2.0.0")).toBe("sdk/go.mod\nsdk/new.go\n");
    expect(await git("rev-parse", "go-module-sdk^")).toBe(await git("rev-parse", "sdk/v1.0.0"));
    await expect(publishLibrary(second, cwd)).rejects.toThrow("has the tag sdk/v2.0.0 already");
    await expect(publishLibrary(release("github.com/acme/other", "v1.0.0", "a.go"), cwd)).rejects.toThrow(
      "Go would look for github.com/acme/other",
    );
  });

  it("lays a folder out as a module proxy", async () => {
    const folder = tempDir();
    const library = (version: string) => release("example.com/Acme/x", version, "a.go");
    for (const version of ["v1.0.0", "v1.1.0"]) await publishLibrary(library(version), folder);
    await expect(publishLibrary(library("v1.1.0"), folder)).rejects.toThrow("is published already");
    expect(readFileSync(join(folder, "example.com/!acme/x/@v/list"), "utf8")).toBe("v1.0.0\nv1.1.0\n");
  });
});
