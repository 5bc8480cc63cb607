import { join } from "node:path";
import { expect, it } from "vitest";
import { tempDir } from "../../support/files.ts";
import { commit, edit, read, template, tree } from "../projects.ts";
import { catalogOf, user } from "./user.ts";

it("publishes nothing that the author's repository ignores", async () => {
  const source = commit(
    template({ ".gitignore": ".env\nout\n", ".env": "key", "out/deep/a": "", outline: "" }),
  );
  const catalog = tempDir();
  await user().run(
    "catalog",
    "publish",
    edit(source, { "new/a": "", "new/.env": "key" }),
    catalog,
    "--name",
    "api",
  );
  expect(Object.keys(tree(join(catalog, "templates/api")))).toEqual([
    ".gitignore",
    "diecast.template.json",
    "new/a",
    "outline",
  ]);
});

it("has a starter, which makes a template that works", async () => {
  const { run, cwd } = user();
  await run("new", "starter", "mine", "--set", 'description=Says "hi"');
  expect(JSON.parse(read(cwd, "mine/diecast.template.json")).description).toBe('Says "hi"');
  expect(await run("update", "mine", "--check")).toBe("Already up to date.\n");
  await run("new", "./mine", "--set", "name=Corner Shop", "--set", "changelog=no");
  expect(tree(join(cwd, "corner-shop"))).toEqual({
    ".gitignore": ".env\n*.log\n",
    "README.md": "# Corner Shop\n",
  });
});

it("refuses a listing that leads back to itself", async () => {
  const { run } = user();
  await run("catalog", "add", "team", catalogOf({ name: "api", source: "api" }));
  expect(await run("new", "api")).toMatch(/^team\/api: .*starts with \.\/\n\(exit 1\)$/);
});

it("refuses what is wrong, and carries on past a catalog that has broken", async () => {
  const { run } = user();
  const catalog = catalogOf({ name: "api", source: "./api", description: "\u001b[2Jclear" });
  expect(await run("catalog", "add", "bad", catalogOf({ name: "api" }))).toMatch(
    /templates\.0\.source.*\(exit 1\)/s,
  );
  await run("catalog", "add", "team", catalog);
  expect(await run("catalog", "add", "team", catalogOf())).toContain('already a catalog "team"');
  expect(await run("catalog", "remove", "taem")).toContain('Did you mean "team"?');
  expect(await run("catalog", "publish", tempDir())).toContain("is not a template");
  expect(await run("catalog", "list")).toContain("api  \\u{1b}[2Jclear");

  edit(catalog, { "diecast.catalog.json": "{" });
  expect(await run("catalog", "list")).toMatch(/django.*"team" is left out.*not valid JSON[^(]*$/s);
});
