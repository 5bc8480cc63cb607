/** npm drops and renames some files as it packs and installs, so the installed command is tried too. */
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { projectRoot, tempDir } from "../../support/files.ts";
import { run } from "../../support/run.ts";

// The helpers move HOME, where npm has the user's settings and cache.
const npmEnv = { HOME: process.env.HOME };
const { cookiecutter, make, modeOf, template, tree } = await import("../projects.ts");

const prefix = tempDir({ "package.json": "{}" });
const installed = join(prefix, "node_modules/diecast");

beforeAll(async () => {
  const options = { cwd: prefix, env: npmEnv };
  const packed = await run("npm", ["pack", "--silent", "--ignore-scripts", projectRoot], options);
  const tarball = `./${packed.stdout.trim()}`;
  const flags = ["--ignore-scripts", "--prefer-offline", "--no-audit"];
  const { code, stderr } = await run("npm", ["install", ...flags, tarball], options);
  expect(code, stderr).toBe(0);
});

async function makeInstalled(source: string) {
  const cwd = tempDir();
  const { code, stderr } = await run(join(prefix, "node_modules/.bin/diecast"), ["new", source, "app"], {
    cwd,
  });
  expect(code, stderr).toBe(0);
  return join(cwd, "app");
}

it("holds every file of the built-in templates", () => {
  expect(tree(join(installed, "templates"), [])).toEqual(tree(join(projectRoot, "templates"), []));
});

it("renders a built-in template by name, with its .gitignore", async () => {
  const made = tree(await makeInstalled("starter"), []);
  expect(made).toHaveProperty([".gitignore"]);
  expect(made).toEqual(tree(await make("starter"), []));
});

it("renders dot files, modes, and paths with packman in them", async () => {
  const paths = [".gitignore", ".github/workflows/ci.yml", "docs/packman/a.md", "run.sh"];
  const each = (content: string) => Object.fromEntries(paths.map((path) => [path, content]));
  const own = template(each("{{{.name}}}"), { questions: { name: { default: "app" } } });
  chmodSync(join(own, "run.sh"), 0o755);
  const root = await makeInstalled(own);
  expect([tree(root), modeOf(root, "run.sh")]).toEqual([each("app"), 0o755]);
  expect(tree(await makeInstalled(cookiecutter(each("{{cookiecutter.slug}}"))))).toEqual(each("app"));
});
