import { chmodSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { tempDir } from "../../support/files.ts";
import { edit, make, modeOf, read, refresh, template, tree } from "../projects.ts";

type Content = string | null;
const marked = (ours: string, theirs: string) =>
  `<<<<<<< project\n${ours}=======\n${theirs}>>>>>>> template\n`;
const bytes = (content: Content) => (content === null ? null : Buffer.from(content, "latin1"));

// What the template made, what the user has, what the template makes now; then the outcome.
const cases: Record<string, [Content, Content, Content, string | undefined, Content]> = {
  "only the template changed": ["a\n", "a\n", "b\n", "updated", "b\n"],
  "only the user changed": ["a\n", "b\n", "a\n", undefined, "b\n"],
  "both made the same change": ["a\n", "b\n", "b\n", undefined, "b\n"],
  "each changed another line": ["a\nb\nc\n", "A\nb\nc\n", "a\nb\nC\n", "updated", "A\nb\nC\n"],
  "both changed the same line": [
    "a\nb\n",
    "a\nmine\n",
    "a\nnew\n",
    "conflict",
    `a\n${marked("mine\n", "new\n")}`,
  ],
  "both added the file": [null, "mine\n", "new\n", "conflict", marked("mine\n", "new\n")],
  "both added the same file": [null, "a\n", "a\n", undefined, "a\n"],
  "the template added it": [null, null, "new\n", "added", "new\n"],
  "the template removed it": ["a\n", "a\n", null, "removed", null],
  "the template removed an edited file": ["a\n", "b\n", null, "kept", "b\n"],
  "the user removed it": ["a\n", null, "a\n", undefined, null],
  "the user removed a file that changed": ["a\n", null, "b\n", "kept", null],
  "the checkout has CRLF": [
    "a\nb\nc\n",
    "A\r\nb\r\nc\r\n",
    "a\nb\nC\nd\n",
    "updated",
    "A\r\nb\r\nC\r\nd\r\n",
  ],
  "a removed file was checked out with CRLF": ["a\n", "a\r\n", null, "removed", null],
  "line ends are mixed": [
    "a\r\n\nb\n\r\nc\n",
    "a\r\n\nb\n\r\nc\n",
    "a\r\n\nb\n\r\nC\n",
    "updated",
    "a\r\n\nb\n\r\nC\n",
  ],
  "the last line has no end": ["a\nb\nc", "A\nb\nc", "a\nb\nC", "updated", "A\nb\nC"],
  "the text is Latin-1": ["\xe9\nb\nc\n", "\xe8\nb\nc\n", "\xe9\nb\n\xe7\n", "updated", "\xe8\nb\n\xe7\n"],
  "the user saved it with a BOM": ["a\nb\n", "\xef\xbb\xbfa\nb\n", "A\nb\n", "updated", "\xef\xbb\xbfA\nb\n"],
  "a binary file changed": ["\0a", "\0a", "\0b", "updated", "\0b"],
  "both changed a binary file": ["\0a", "\0mine", "\0b", "conflict", "\0mine"],
  "text became binary": ["a\n", "a\n", "\0b", "updated", "\0b"],
  "binary became text": ["\0a", "\0a", "b\n", "updated", "b\n"],
};

it.each(Object.entries(cases))("merges when %s", async (_, [base, ours, theirs, action, result]) => {
  const set = (dir: string, content: Content) =>
    (content ?? base) !== null && edit(dir, { file: bytes(content) });
  const source = template(base === null ? {} : { file: Buffer.from(base, "latin1") });
  const root = await make(source);
  set(root, ours);
  set(source, theirs);
  expect((await refresh(root)).file).toBe(action);
  expect(tree(root).file ?? null).toBe(result);
  expect(await refresh(root)).toEqual({});
});

it("puts the template's side of a binary conflict beside the user's", async () => {
  const source = template({});
  const root = edit(await make(source), { "logo.png": "\0mine" });
  edit(source, { "logo.png": "\0new" });
  await refresh(root);
  expect(tree(root)).toEqual({ "logo.png": "\0mine", "logo.png.diecast-new": "\0new" });
});

it("turns files off and on with a changed answer, and keeps an edited one", async () => {
  const manifest = {
    questions: { docker: { default: true } },
    files: [{ match: "docker", when: ".docker" }],
  };
  const source = template(
    { "docker/Dockerfile": "a", "docker/deep/run.sh": "b", "a.md": "{{{.docker}}}" },
    manifest,
  );
  const root = edit(await make(source), { "docker/Dockerfile": "mine" });
  expect(await refresh(root, { answers: { docker: "false" } })).toEqual({
    "a.md": "updated",
    "docker/Dockerfile": "kept",
    "docker/deep/run.sh": "removed",
  });
  expect(tree(root)).toEqual({ "a.md": "false", "docker/Dockerfile": "mine" });
  expect(await refresh(root)).toEqual({});
  expect(await refresh(root, { answers: { docker: true } })).toMatchObject({ "docker/deep/run.sh": "added" });
});

it("replaces a generated file, whatever was done to it", async () => {
  const source = template(
    { "gen/a": "a\nb\nc\n", "gen/b": "b" },
    { files: [{ match: "gen", replace: true }] },
  );
  const root = edit(await make(source), { "gen/a": "mine\nb\nc\n", "gen/b": null });
  edit(source, { "gen/a": "a\nb\nC\n" });
  await refresh(root);
  expect(tree(root)).toEqual({ "gen/a": "a\nb\nC\n", "gen/b": "b" });
});

it("takes the template's change of mode, and keeps the user's", async () => {
  const source = template({ theirs: "a", ours: "a" });
  const root = edit(await make(source), { theirs: "mine" });
  chmodSync(join(root, "ours"), 0o700);
  chmodSync(join(edit(source, { ours: "b" }), "theirs"), 0o755);
  await refresh(root);
  expect([tree(root), modeOf(root, "theirs"), modeOf(root, "ours")]).toEqual([
    { theirs: "mine", ours: "b" },
    0o755,
    0o700,
  ]);
});

it("turns a file into a folder, and a folder into a file", async () => {
  const source = template({ docs: "a", "lib/deep/a": "a" });
  const root = await make(source);
  edit(edit(source, { docs: null, lib: null }), { "docs/a": "b", lib: "b" });
  await refresh(root);
  expect(tree(root)).toEqual({ "docs/a": "b", lib: "b" });
});

it("neither writes nor removes through a link of the user's", async () => {
  const source = template({ "lib/changed": "a", "lib/removed": "a" });
  const outside = tempDir({ changed: "a", removed: "a" });
  const root = edit(await make(source), { lib: null });
  symlinkSync(outside, join(root, "lib"));
  edit(source, { "lib/changed": "b", "lib/removed": null });
  expect(await refresh(root)).toEqual({ "lib/changed": "conflict" });
  expect(tree(outside)).toEqual({ changed: "a", removed: "a" });
});

it("keeps recorded answers, and takes the defaults of new questions", async () => {
  const source = template(
    { a: "{{{.name}}}" },
    { questions: { name: { default: "old" }, gone: { default: 1 } } },
  );
  const root = await make(source);
  const questions = { name: { default: "new" }, port: { default: 80 } };
  edit(source, { "diecast.template.json": JSON.stringify({ questions }), a: "{{{.name}}}:{{{.port}}}" });
  await refresh(root);
  expect(read(root, "a")).toBe("old:80");
});
