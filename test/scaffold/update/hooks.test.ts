import { expect, it } from "vitest";
import { tempDir } from "../../support/files.ts";
import { commit, cookiecutter, edit, git, inProject, make, read, refresh, tree } from "../projects.ts";

const hook = (script: string) => ({ "hooks/post_gen_project.sh": `#!/bin/sh\n${script}\n` });
const trust = true;

it("keeps .git, and what a hook installs, out of the merge", async () => {
  const script =
    "git init -q; git add -A; git commit -qm $$; mkdir node_modules build; echo $$ | tee node_modules/a > build/a";
  const source = cookiecutter({ a: "1", ".gitignore": "build\nnode_modules\n", ...hook(script) });
  const root = commit(await make(source, { trust }));
  const history = git(root, "log", "--format=%H");
  edit(source, inProject({ a: "2" }));
  expect(await refresh(root, { trust })).toEqual({ a: "updated" });
  expect(git(root, "log", "--format=%H")).toBe(history);
  expect(read(root, ".diecast/base.json")).not.toMatch(/\.git\/|node_modules|build/);
});

it("follows what hooks add and remove, with consent", async () => {
  const script = "{% if cookiecutter.docker %}echo on > made{% else %}rm Dockerfile{% endif %}";
  const root = await make(cookiecutter({ Dockerfile: "d", ...hook(script) }, { docker: false }), { trust });
  await expect(refresh(root, { answers: { docker: true } })).rejects.toThrow("--trust");
  await refresh(root, { trust, answers: { docker: true } });
  expect(tree(root)).toEqual({ Dockerfile: "d", made: "on\n" });
});

it("leaves the hooks' files alone when they are skipped, and catches up later", async () => {
  const source = cookiecutter({ a: "1", gone: "1", ...hook("rm gone; cp a made") });
  const root = await make(source, { trust });
  edit(source, inProject({ a: "2", gone: "2" }));
  await refresh(root, { hooks: false });
  expect(tree(root)).toEqual({ a: "2", made: "1" });
  await refresh(root, { trust });
  expect(tree(root)).toEqual({ a: "2", made: "2" });
});

it("goes on without hooks in a project that was made without them", async () => {
  const source = cookiecutter({ a: "1", ...hook("rm a") });
  const root = await make(source, { hooks: false });
  edit(source, inProject({ a: "2" }));
  expect(await refresh(root)).toEqual({ a: "updated" });
});

it("never takes a file that was there before the project for the template's", async () => {
  const source = cookiecutter({ a: "1", ...hook("true") });
  const root = await make(source, { dir: tempDir({ mine: "mine" }), overwrite: true, trust });
  expect(await refresh(root, { trust })).toEqual({});
});

it("changes nothing if a hook fails", async () => {
  const source = cookiecutter({ a: "1", ...hook("true") });
  const root = await make(source, { trust });
  const before = tree(root, []);
  edit(source, inProject({ a: "2", ...hook("exit 1") }));
  await expect(refresh(root, { trust })).rejects.toThrow("failed");
  expect(tree(root, [])).toEqual(before);
});
