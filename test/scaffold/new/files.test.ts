import { chmodSync, existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { tempDir } from "../../support/files.ts";
import { cookiecutter, type Files, make, modeOf, template, tree } from "../projects.ts";

/** For each format: a template of `files` that asks for `name`, where its files are, and how it prints the name. */
const formats = {
  diecast: {
    create: (files: Files) => template(files, { questions: { name: { default: "x" } } }),
    inside: "",
    name: "{{{.name}}}",
  },
  stencil: {
    create: (files: Files) => tempDir({ ".stencil/.stencil.json": '{"name": "x"}', ...files }),
    inside: "",
    name: "{{.name}}",
  },
  cookiecutter: {
    create: (files: Files) => cookiecutter(files, { name: "x" }),
    inside: "{{cookiecutter.slug}}",
    name: "{{cookiecutter.name}}",
  },
};

describe.each(Object.entries(formats))("files of a %s template", (_, { create, inside, name }) => {
  it("keep their line ends", async () => {
    const root = await make(create({ "run.sh": `a\n${name}\n`, "run.bat": `a\r\n${name}\r\n` }));
    expect(tree(root)).toEqual({ "run.sh": "a\nx\n", "run.bat": "a\r\nx\r\n" });
  });

  it("keep every byte if they are not UTF-8", async () => {
    const files = {
      "photo.jpg": Buffer.concat([Buffer.from("ffd8ffe000104a46494600", "hex"), Buffer.from("{{{ {% ")]),
      "latin.txt": Buffer.from("caf\u00e9 cr\u00e8me\n", "latin1"),
      "wide.txt": Buffer.from("\ufeffcaf\u00e9\r\n", "utf16le"),
    };
    const root = await make(create(files));
    for (const [path, bytes] of Object.entries(files)) expect(readFileSync(join(root, path))).toEqual(bytes);
  });

  it("keep their modes", async () => {
    const source = create({ "run.sh": name, "key.txt": name });
    chmodSync(join(source, inside, "run.sh"), 0o755);
    chmodSync(join(source, inside, "key.txt"), 0o600);
    const root = await make(source);
    expect([modeOf(root, "run.sh"), modeOf(root, "key.txt")]).toEqual([0o755, 0o600]);
  });

  it("are rendered whatever their names", async () => {
    const paths = [".gitignore", ".github/ci.yml", "docs/packman/a.md", "packman.md", ".gitkeep"];
    const root = await make(create(Object.fromEntries(paths.map((path) => [path, name]))));
    expect(tree(root)).toEqual(Object.fromEntries(paths.map((path) => [path, "x"])));
  });

  it("may be links to a folder, or to nothing", async () => {
    const source = create({ "docs/a.md": name });
    symlinkSync("docs", join(source, inside, "manual"));
    symlinkSync("missing", join(source, inside, "dangling"));
    symlinkSync(".", join(source, inside, "docs/loop"));
    expect(tree(await make(source))).toMatchObject({ "docs/a.md": "x" });
  });

  it("never bring in or point at what is outside", async () => {
    const outside = tempDir({ "private.txt": "private" });
    const source = create({ "a.md": "a" });
    symlinkSync(join(outside, "private.txt"), join(source, inside, "file"));
    symlinkSync(outside, join(source, inside, "folder"));
    symlinkSync("../../..", join(source, inside, "up"));
    const files = Object.entries(tree(await make(source)));
    expect(files.filter(([, content]) => content !== "")).toEqual([["a.md", "a"]]);
  });

  it.each(["../x", "/x", ".git/hooks/x", "a/../../x", "..\\x", "C:\\x", ".GIT/config", "sub/.git/x"])(
    "may not be named %s by an answer",
    async (answer) => {
      const parent = tempDir();
      const made = make(create({ [name]: "" }), { dir: join(parent, "app"), answers: { name: answer } });
      await expect(made).rejects.toThrow(/leads out of the project|git's own folder/);
      expect(readdirSync(parent)).toEqual([]);
    },
  );

  it("are skipped, with all below them, if their name is empty", async () => {
    const source = create({ [`${name}/deep/a.md`]: "", [`docs/${name}`]: "", "docs/b.md": "b" });
    expect(tree(await make(source, { answers: { name: "" } }))).toEqual({ "docs/b.md": "b" });
  });
});

it("refuses an include of a file outside the template", async () => {
  const outside = tempDir({ "private.txt": "private" });
  for (const path of [
    join(outside, "private.txt"),
    `../../${outside.split(/[/\\]/).at(-1)}/private.txt`,
    "link",
  ]) {
    const source = cookiecutter({ "a.md": `{% include ${JSON.stringify(path)} %}` });
    symlinkSync(join(outside, "private.txt"), join(source, "{{cookiecutter.slug}}/link"));
    await expect(make(source)).rejects.toThrow(/a\.md:1/);
  }
});

it("refuses a project folder that an answer leads elsewhere", async () => {
  const parent = tempDir();
  const made = make(cookiecutter({ a: "" }), { outputDir: join(parent, "in"), answers: { slug: "../out" } });
  await expect(made).rejects.toThrow("leads out of the project");
  expect(existsSync(join(parent, "out"))).toBe(false);
});

it("leaves out a link that escapes through another link", async () => {
  const source = template({ "a/file": "" });
  symlinkSync("..", join(source, "a/top"));
  symlinkSync("top/..", join(source, "a/out"));
  const warnings: string[] = [];
  expect(tree(await make(source, { warn: (text) => warnings.push(text) }))).toEqual({
    "a/file": "",
    "a/top": "-> ..",
  });
  expect(warnings).toEqual([expect.stringContaining("a/out is left out")]);
});
