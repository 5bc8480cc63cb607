import { rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { tempDir } from "../../support/files.ts";
import { diecast } from "../../support/run.ts";
import { commit, cookiecutter, edit, freshMachine, git, read, template, tree } from "../projects.ts";

/** Someone at a machine of their own. Their commands give all that was printed. */
function user(gitConfig = "") {
  const options = { cwd: tempDir(), env: freshMachine(gitConfig) };
  async function run(...args: string[]) {
    const { stdout, stderr, code } = await diecast(args, options);
    return `${stdout}${stderr}${code === 0 ? "" : `(exit ${code})`}`;
  }
  return { run, cwd: options.cwd };
}

const catalogOf = (...templates: object[]) =>
  tempDir({ "diecast.catalog.json": JSON.stringify({ version: 1, templates }) });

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
