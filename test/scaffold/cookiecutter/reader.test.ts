/** What Cookiecutter itself cannot vouch for: our questions, messages and guards. */
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { update } from "../../../src/scaffold/update/update.ts";
import { filesIn, tempDir } from "../../support/files.ts";
import { makeProject } from "../formats/project.ts";
import { type Case, make } from "./compare.ts";

/** The questions put to a person who gives `replies`, and otherwise accepts the default. */
async function interview(given: Case, replies = {}) {
  const asked = [];
  const ask = async (question) => {
    asked.push(question);
    return replies[question.name] ?? question.default;
  };
  const root = await make(given, { prompter: { ask, review: async () => undefined } });
  return { asked, files: filesIn(root) };
}

function commit(cwd: string) {
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=T", "-c", "user.email=t@example.com", ...args], { cwd });
  git("init", "--quiet", "--initial-branch=main");
  git("add", "--all");
  git("commit", "--quiet", "--message", "Start");
}

describe("questions", () => {
  it("have types and labels, leave out private variables, and end with dictionaries", async () => {
    const __prompts__ = {
      docker: "Use [bold red]Docker[/] [y/n]?",
      size: { __prompt__: "Size?", s: "Small" },
    };
    const variables = { db: { a: 1 }, docker: true, size: ["s", "m"], _a: 1, __b: 2, __prompts__ };
    const { asked } = await interview({ variables, files: { a: "" } });
    expect(asked).toMatchObject([
      { name: "slug", type: "text", default: "app" },
      { name: "docker", type: "boolean", label: "Use Docker [y/n]?" },
      {
        name: "size",
        type: "choice",
        label: "Size?",
        choices: [{ value: "s", label: "Small" }, { value: "m" }],
      },
      { name: "db", type: "json" },
    ]);
  });

  it("take what is typed as it is, and later defaults follow it", async () => {
    const given = { variables: { a: "", b: "{{ cookiecutter.a }}!" }, files: { b: "{{ cookiecutter.b }}" } };
    expect((await interview(given, { a: "{{ 1 }}" })).files).toEqual({ b: "{{ 1 }}!" });
  });

  it("offer nested templates by title", async () => {
    const templates = { a: { path: "a", title: "One", description: "first" }, b: { path: "b" } };
    const beside = { "b/cookiecutter.json": '{"n": "x"}', "b/{{cookiecutter.n}}/second": "" };
    const { asked, files } = await interview({ variables: { templates }, beside }, { templates: "b" });
    expect(asked[0].choices.map(({ label }) => label)).toEqual(["One (first)", "b"]);
    expect(files).toEqual({ second: "" });
    expect(filesIn(await make({ variables: { templates }, beside, answers: { templates: "b" } }))).toEqual(
      files,
    );
  });

  it("keep an answer's type through an update", async () => {
    const files = { a: "{{ cookiecutter.name }} {{ 'on' if cookiecutter.ci else 'off' }}" };
    const dir = await make({ variables: { name: "a", ci: "y" }, files, answers: { ci: false } });
    commit(dir);
    await update({ dir, answers: [["name", "b"]] });
    expect(filesIn(dir)).toEqual({ a: "b off" });
  });
});

describe("errors", () => {
  it.each<[Case, string | RegExp]>([
    [{ files: { "d/a": "one\n{{ cookiecutter.slg }}" } }, /^{{cookiecutter.slug}}\/d\/a:2:\d+: .*'slg'/],
    [{ files: { a: "{% include 'b' %}" }, beside: { "templates/b": "\n\n{{ x }}" } }, /^templates\/b:3:/],
    [{ variables: '{\n"slug": "app"\n"b": 1}' }, /^cookiecutter.json:3:/],
    [{ variables: "[]" }, "expected names and their defaults"],
    [{ variables: { v: "{{ cookiecutter.v }}" }, files: { a: "" } }, "--set v=<value>"],
    [{ variables: { _jinja2_env_vars: { trim_block: true } } }, 'Did you mean "trim_blocks"?'],
    [{ variables: { templates: { self: { path: "." } } } }, "is not the folder of another template"],
    [{ variables: { templates: { above: { path: ".." } } } }, "is not the folder of another template"],
    [{ files: { "{{ cookiecutter.slug }}": "" }, answers: { slug: ".git/hooks/x" } }, "git's own folder"],
    [{ files: { a: "{% include '../../x' %}" } }, "leads out of the template"],
  ])("name the place or the fix: %j", async (given, message) => {
    await expect(make(given)).rejects.toThrow(message);
  });

  it("leave nothing behind", async () => {
    const outputDir = tempDir();
    await expect(make({ files: { a: "", z: "{{ x }}" } }, { outputDir })).rejects.toThrow('"x" is undefined');
    expect(readdirSync(outputDir)).toEqual([]);
  });
});

it("says which files with variables were copied unrendered", async () => {
  const text = "é {{ cookiecutter.slug }}";
  const files = {
    a: Buffer.from(text, "latin1"),
    b: Buffer.from(text, "utf16le"),
    "c.pdf": text,
    "d.pdf": "",
  };
  const warnings = [];
  await make({ files }, { warn: (message) => warnings.push(message) });
  expect(warnings).toEqual([
    "{{cookiecutter.slug}}/a is copied, not rendered: it is not UTF-8 text.",
    "{{cookiecutter.slug}}/b is copied, not rendered: it is not UTF-8 text.",
    "{{cookiecutter.slug}}/c.pdf is copied, not rendered: Cookiecutter takes it for binary.",
  ]);
});

describe("a link to a file beside the template", () => {
  function collection(more = {}) {
    const root = tempDir({
      shared: "{{ cookiecutter.n }}",
      "one/cookiecutter.json": '{"n": "x"}',
      "one/{{cookiecutter.n}}/own": "",
      ...more,
    });
    symlinkSync("../../shared", join(root, "one/{{cookiecutter.n}}/linked"));
    return root;
  }

  it("is read when the source holds both", async () => {
    expect(filesIn(await makeProject(collection(), {}, { directory: "one" }))).toEqual({
      own: "",
      linked: "x",
    });
  });

  it("is read when both are committed to one repository", async () => {
    const root = collection();
    commit(root);
    expect(filesIn(await makeProject(join(root, "one")))).toEqual({ own: "", linked: "x" });
  });

  it("is read in the copy that pre_prompt runs in", async () => {
    const root = collection({ "one/hooks/pre_prompt.sh": "echo > shared" });
    commit(root);
    expect(filesIn(await makeProject(join(root, "one"), {}, { trust: true }))).toEqual({
      own: "",
      linked: "x",
    });
  });

  it("is otherwise left out, with the way to have it", async () => {
    const warnings = [];
    const root = await makeProject(join(collection(), "one"), {}, { warn: (text) => warnings.push(text) });
    expect(existsSync(join(root, "linked"))).toBe(false);
    expect(warnings[0]).toContain("--directory");
  });
});
