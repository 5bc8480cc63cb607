import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { filesIn, tempDir } from "../../support/files.ts";
import { run } from "../../support/run.ts";
import { makeProject } from "./project.ts";

const stencil = (settings: object | string, files: Record<string, string>) =>
  tempDir({
    ".stencil/.stencil.json": typeof settings === "string" ? settings : JSON.stringify(settings),
    ...files,
  });

const greeter = () =>
  stencil(
    { project: { name: "demo", user: { name: "Kim" } }, docs: "notes" },
    { "{{ .project.name }}/{{ .docs }}/hello.txt": "Hello {{ .project.user.name }}{{ .missing }}" },
  );

it("asks for the leaves, and renders contents and names", async () => {
  const root = await makeProject(greeter(), { "project.user.name": "Ann" });
  expect(filesIn(root)).toEqual({ "notes/hello.txt": "Hello Ann<no value>" });
});

it("lets the one templated folder at the top name the project, as Stencil would", async () => {
  const outputDir = tempDir({ "neighbour.txt": "" });
  expect(await makeProject(greeter(), {}, { outputDir })).toBe(join(outputDir, "demo"));
  expect(filesIn(join(outputDir, "demo"))).toEqual({ "notes/hello.txt": "Hello Kim<no value>" });
});

it("keeps every folder of a template that has more at the top", async () => {
  const outputDir = tempDir();
  await makeProject(stencil({ a: "x" }, { "{{ .a }}/one": "1", two: "2" }), {}, { outputDir });
  expect(filesIn(outputDir)).toEqual({ "x/one": "1", two: "2" });
});

it("skips a name that renders empty, with all below it", async () => {
  const source = stencil(
    { docker: true, port: 1000000 },
    { "{{ if .docker }}docker{{ end }}/file": "", port: "{{ .port }}" },
  );
  expect(filesIn(await makeProject(source))).toEqual({ "docker/file": "", port: "1000000" });
  expect(filesIn(await makeProject(source, { docker: "false", port: "80" }))).toEqual({ port: "80" });
});

it.each(["../x", "/x", ".git/hooks/x"])("refuses a name that renders to %s", async (name) => {
  const outputDir = tempDir();
  for (const path of ["{{ .name }}", "{{ .name }}/file"]) {
    const source = stencil({ name: "" }, { [path]: "" });
    await expect(makeProject(source, { name }, { outputDir })).rejects.toThrow(
      `the name renders to "${name}"`,
    );
  }
  expect(readdirSync(outputDir)).toEqual([]);
});

it("keeps .git only when asked to, and then as a working repository", async () => {
  const source = stencil({}, { file: "" });
  await run("git", ["init", "--initial-branch={{kept}}"], { cwd: source });
  expect(existsSync(join(await makeProject(source), ".git"))).toBe(false);
  const cwd = await makeProject(source, {}, { keepGit: true });
  expect((await run("git", ["branch", "--show-current"], { cwd })).stdout).toBe("{{kept}}\n");
});

it.each([
  ['{\n  "a": "b",\n}', ".stencil/.stencil.json:3:1: this is not valid JSON"],
  ["", ".stencil/.stencil.json:1:1: this is not valid JSON"],
  ["[]", ".stencil/.stencil.json:1:1: expected an object"],
  ["[".repeat(100_000), "over the limit of 200 nested levels"],
])("explains bad settings (%#)", async (settings, message) => {
  await expect(makeProject(stencil(settings, {}))).rejects.toThrow(message);
});

it("reads settings as Windows saves them", async () => {
  const settings = Buffer.from('\uFEFF{\r\n"name": "é"\r\n}', "utf16le");
  const source = tempDir({ ".stencil/.stencil.json": settings, file: "{{ .name }}" });
  expect(filesIn(await makeProject(source))).toEqual({ file: "é" });
});
