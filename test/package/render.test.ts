import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { InputError, renderTemplate } from "../../src/library/index.ts";
import { cookiecutter, template, tree } from "../scaffold/projects.ts";
import { tempDir } from "../support/files.ts";

const newDir = () => join(tempDir(), "app");
const questions = { name: { default: "app" }, db: { questions: { port: { default: 1 } } } };
const plain = template({ "b/{{{.name}}}.txt": "{{{.db.port}}}", "a.bin": Buffer.of(0, 255) }, { questions });
const hooked = cookiecutter({
  "a.txt": "a",
  "hooks/post_gen_project.js": 'require("node:fs").writeFileSync("hook.txt", "ran");',
});

it("plans the files that it then writes", async () => {
  const options = { dir: newDir(), answers: { name: undefined, db: { port: 5433 } } };
  const planned = await renderTemplate(plain, { ...options, dryRun: true });
  expect(existsSync(options.dir)).toBe(false);
  expect(planned).toEqual({
    dir: options.dir,
    files: [
      { path: "a.bin", content: Buffer.of(0, 255), mode: 0o644 },
      { path: "b/app.txt", content: Buffer.from("5433"), mode: 0o644 },
    ],
    skippedHooks: [],
  });
  expect(await renderTemplate(plain, options)).toEqual(planned);
  expect(tree(options.dir)["b/app.txt"]).toBe("5433");
});

it.each([
  [{ trust: true }, { "a.txt": "a", "hook.txt": "ran" }, []],
  [{ hooks: false }, { "a.txt": "a" }, ["hooks/post_gen_project.js"]],
  [{ trust: true, hooks: false }, { "a.txt": "a" }, ["hooks/post_gen_project.js"]],
])("runs hooks only on consent: %j", async (consent, files, skipped) => {
  const { dir, skippedHooks } = await renderTemplate(hooked, { dir: newDir(), ...consent });
  expect([tree(dir), skippedHooks]).toEqual([files, skipped]);
});

it.each([
  [hooked, {}, "The template has hooks"],
  [hooked, { trust: "false" }, "trust: Expected a boolean."],
  [plain, { answers: { nmae: "x" } }, 'Did you mean "name"?'],
  [plain, { dryrun: true }, 'Did you mean "dryRun"?'],
  [plain, { dir: undefined }, "dir: Name the project's folder"],
  [undefined, {}, "source: Expected"],
])("refuses, and writes nothing: %#", async (source, options, message) => {
  const dir = newDir();
  const error = await renderTemplate(source, { dir, ...options }).catch((it) => it);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
  expect(existsSync(dir)).toBe(false);
});
