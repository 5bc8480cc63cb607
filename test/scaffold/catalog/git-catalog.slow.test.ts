import { rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { tempDir } from "../../support/files.ts";
import { commit, cookiecutter, edit, git, read, template, tree } from "../projects.ts";
import { catalogOf, user } from "./user.ts";

it("takes a template from one user to another through a git catalog, and updates from it", async () => {
  const [author, reader] = [user(), user()];
  const remote = join(tempDir(), "team.git");
  git(author.cwd, "init", "--quiet", "--bare", remote);
  const source = template(
    { a: "1", old: "", ".gitignore": "a\n" },
    { description: "A worker", tags: ["queue"] },
  );

  expect(await author.run("catalog", "add", remote)).toContain('"team", with 0 templates');
  expect(await author.run("catalog", "publish", source, "--name", "worker")).toContain('Published "worker"');
  await reader.run("catalog", "add", "acme", pathToFileURL(remote).href);
  expect(await reader.run("catalog", "search", "QUEUE", "work")).toBe("acme/worker  A worker [queue]\n");
  await reader.run("new", "worker", "app");

  await author.run("catalog", "publish", edit(source, { a: "2", old: null }), "team", "--name", "worker");
  await reader.run("update", "app");
  expect(tree(reader.cwd)).toEqual({ "app/a": "2", "app/.gitignore": "a\n" });

  rmSync(remote, { recursive: true });
  expect(await reader.run("new", "acme/worker", "again")).toMatch(/Created again.*cached copy/s);
  expect(await reader.run("catalog", "remove", "acme")).toContain("Removed");
  expect(await reader.run("new", "worker", "third")).toContain("no catalog lists it");
});

it("points at a template in git, and keeps what else the index holds", async () => {
  const { run, cwd } = user();
  const source = commit(cookiecutter({ a: "1", "hooks/post_gen_project.sh": "exit 1" }));
  git(source, "tag", "v1");
  const url = pathToFileURL(commit(source, { "{{cookiecutter.slug}}/a": "2" })).href;
  const catalog = catalogOf({ name: "api", source: "gh:acme/old", owner: "platform" });

  await run(
    "catalog",
    "publish",
    `${url}@v1`,
    catalog,
    "--name",
    "api",
    "--tag",
    "web",
    "--description",
    "An API",
  );
  expect(JSON.parse(read(catalog, "diecast.catalog.json")).templates).toEqual([
    { name: "api", source: url, ref: "v1", owner: "platform", tags: ["web"], description: "An API" },
  ]);
  await run("catalog", "add", "team", catalog);
  expect(await run("new", "api", "untrusted")).toContain("--trust");
  await run("new", "api", "pinned", "--no-hooks");
  await run("new", "api@main", "latest", "--no-hooks");
  expect(tree(cwd)).toEqual({ "pinned/a": "1", "latest/a": "2" });
});

it("lists well-known templates, which an added catalog may hide", async () => {
  const hosted = tempDir();
  git(hosted, "clone", "--quiet", "--bare", commit(template({ from: "github" })), "simonw/click-app.git");
  const { run, cwd } = user(`[url "${pathToFileURL(hosted)}/"]\ninsteadOf = https://github.com/\n`);
  expect(JSON.parse(await run("catalog", "search", "django", "--json")).templates).toMatchObject([
    { catalog: "builtin", name: "django" },
  ]);
  expect(await run("new", "clik-app")).toContain('Did you mean "click-app"?');

  const ours = () => catalogOf({ name: "click-app", source: template({ from: "team" }) });
  await run("catalog", "add", "one", ours());
  await run("new", "click-app", "a");
  await run("new", "builtin/click-app", "b");
  expect(tree(cwd)).toEqual({ "a/from": "team", "b/from": "github" });
  await run("catalog", "add", "two", ours());
  expect(await run("new", "click-app", "c")).toContain("one/click-app, two/click-app");
});
