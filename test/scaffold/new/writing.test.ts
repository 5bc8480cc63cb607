import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { tempDir } from "../../support/files.ts";
import { cliPath, diecast } from "../../support/run.ts";
import { cookiecutter, make, modeOf, read, template, tree } from "../projects.ts";

const usersFiles = { "a.txt": "mine", "notes/keep.txt": "keep" };

describe("the project's place", () => {
  const source = cookiecutter({ "a.txt": "new", "src/b.txt": "b" });

  it("is the folder given, or the one that the template names", async () => {
    const cwd = tempDir();
    expect((await diecast(["new", source, "here/deep"], { cwd })).stdout).toContain("Created here/deep");
    await diecast(["new", source, "--output-dir", "parent"], { cwd });
    await diecast(["new", source], { cwd });
    expect(Object.keys(tree(cwd)).filter((path) => path.endsWith("a.txt"))).toEqual([
      "app/a.txt",
      "here/deep/a.txt",
      "parent/app/a.txt",
    ]);
  });

  it("must be empty, unless it is to be overwritten", async () => {
    const dir = tempDir(usersFiles);
    await expect(make(source, { dir })).rejects.toThrow("--overwrite");
    expect(tree(dir, [])).toEqual(usersFiles);
    await make(source, { dir, overwrite: true });
    expect(tree(dir)).toEqual({ "a.txt": "new", "notes/keep.txt": "keep", "src/b.txt": "b" });
  });

  it("is as it was if one file cannot be written", async () => {
    const dir = tempDir({ ...usersFiles, "src/b.txt/inside": "" });
    const before = tree(dir, []);
    await expect(make(source, { dir, overwrite: true })).rejects.toThrow("a folder is in the way");
    expect(tree(dir, [])).toEqual(before);
  });

  it("is never left through a link that is already there", async () => {
    const [dir, outside] = [tempDir(), tempDir({ "a.txt": "outside" })];
    symlinkSync(join(outside, "a.txt"), join(dir, "a.txt"));
    await make(template({ "a.txt": "new" }), { dir, overwrite: true });
    symlinkSync(outside, join(dir, "src"));
    await expect(make(source, { dir, overwrite: true })).rejects.toThrow("src links out of the project");
    expect([tree(outside), read(dir, "a.txt")]).toEqual([{ "a.txt": "outside" }, "new"]);
  });

  it("stays untouched by a dry run, which needs no consent", async () => {
    const cwd = tempDir();
    const hooked = cookiecutter({
      "a.txt": "",
      "src/b.txt": "",
      "hooks/post_gen_project.sh": "touch ../ran",
    });
    const { stdout, stderr, code } = await diecast(["new", hooked, "--dry-run"], { cwd });
    expect([stdout, code, readdirSync(cwd)]).toEqual(["a.txt\nsrc/b.txt\n", 0, []]);
    expect(stderr).toContain("hooks/post_gen_project.sh");
  });
});

describe("hooks", () => {
  const withHook = (hook: string) =>
    cookiecutter({ "a.txt": "new", "hooks/post_gen_project.sh": `#!/bin/sh\n${hook}\n` });
  const wreck = "rm -r notes; echo x > junk; chmod 644 a.txt; mkdir -p made/deep";

  it.each([
    [[], 1, []],
    [["--trust"], 0, ["app/a.txt", "app/ran"]],
    [["--no-hooks"], 0, ["app/a.txt"]],
    [["--no-hooks", "--trust"], 0, ["app/a.txt"]],
  ])("run only with consent: %j", async (flags, status, paths) => {
    const cwd = tempDir();
    const { code, stderr } = await diecast(["new", withHook("touch ran"), ...flags], { cwd });
    expect([code, Object.keys(tree(cwd))]).toEqual([status, paths]);
    if (status === 1) expect(stderr).toMatch(/post_gen_project\.sh.*--trust.*--no-hooks/s);
  });

  it("run in the project's real folder", async () => {
    const root = await make(withHook("pwd > where"), { trust: true });
    expect(read(root, "where")).toBe(`${root}\n`);
  });

  it("leave nothing behind if they fail", async () => {
    const parent = tempDir();
    const made = make(withHook("exit 3"), { dir: join(parent, "a/b/app"), trust: true });
    await expect(made).rejects.toThrow("hooks/post_gen_project.sh failed (exit status 3)");
    expect(readdirSync(parent)).toEqual([]);
  });

  it("leave an overwritten folder as it was if they fail", async () => {
    const dir = tempDir(usersFiles);
    chmodSync(join(dir, "a.txt"), 0o700);
    symlinkSync("a.txt", join(dir, "notes/link"));
    const before = tree(dir, []);
    await expect(make(withHook(`${wreck}; exit 1`), { dir, overwrite: true, trust: true })).rejects.toThrow(
      "failed",
    );
    expect([tree(dir, []), modeOf(dir, "a.txt")]).toEqual([before, 0o700]);
  });

  it.each(["SIGINT", "SIGTERM"] as const)("are stopped and undone by %s", async (signal) => {
    const [dir, temp] = [tempDir(usersFiles), tempDir()];
    const args = [
      cliPath,
      "new",
      withHook(`${wreck}; echo started; exec sleep 60`),
      dir,
      "--overwrite",
      "--trust",
    ];
    const child = spawn(process.execPath, args, { env: { ...process.env, TMPDIR: temp } });
    await once(child.stdout, "data");
    child.kill(signal);
    const [code] = await once(child, "close");
    expect([code, tree(dir, []), readdirSync(temp)]).toEqual([
      signal === "SIGINT" ? 130 : 143,
      usersFiles,
      [],
    ]);
  });
});
