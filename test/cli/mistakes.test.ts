/** Mistakes that only show once a command runs. Those of its words alone are in commands.test.ts. */
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { tempDir } from "../support/files.ts";
import { diecast } from "../support/run.ts";

const book = "name: Book\nfields:\n  - { name: title, type: string }\n";
const files = {
  "book.yaml": book,
  "books.csv": "title\nEmma\n",
  "note.proto": 'syntax = "proto3";',
  "repo/.diecast/api.json": "{}",
  "template/cookiecutter.json": "{}",
};

it.each([
  ["serve books.csv", 1, "diecast infer books.csv"],
  ["new books.csv", 1, "diecast infer books.csv"],
  ["sdk books.csv", 1, "diecast infer books.csv"],
  ["studio note.proto", 1, "diecast new note.proto"],
  ["check template", 1, "diecast new template --dry-run"],
  ["check book.yaml --against repo", 1, "repo is a generated repository"],
  ["proto repo", 1, "repo is a generated repository"],
  ["sdk repo", 1, "repo is a generated repository"],
  ["serve book.yaml --datastore sqlite://x.db", 2, "Write x.db"],
  ["keys create ann --scope wrte", 2, /^--scope: .* Did you mean "write"\?$/m],
  ["keys create ann --scope books:raed", 2, 'Did you mean "books:read"?'],
  ["keys create ann --scope read --expires 2001-01-01", 2, "--expires: Expected a time in the future"],
  ["keys list --datastore shpo.db", 1, "shpo.db: There is no such file"],
  ["keys revoke ann", 1, "There is no such file"],
])("answers `diecast %s` in one line, with %i, and writes nothing", async (line, exitCode, message) => {
  const cwd = tempDir(files);
  const before = readdirSync(cwd);
  const { code, stdout, stderr } = await diecast(line.split(" "), { cwd });
  expect(stderr).toMatch(message);
  expect([code, stdout, stderr.split("\n").length, readdirSync(cwd)]).toEqual([exitCode, "", 2, before]);
});

it("takes a folder of specs that is named like a file of records", async () => {
  const { stdout } = await diecast(["check", "from.csv"], { cwd: tempDir({ "from.csv/book.yaml": book }) });
  expect(stdout).toContain("Book is valid.");
});

it("warns of a scope that names no model, and revokes a key by its name", async () => {
  const cwd = tempDir();
  const made = await diecast(["keys", "create", "ann", "--scope", "books:write"], { cwd });
  expect([made.code, made.stderr]).toEqual([0, expect.stringContaining("books:write names no model")]);
  const { stdout } = await diecast(["keys", "revoke", "ann", "--json"], { cwd });
  expect(JSON.parse(stdout).key).toMatchObject({ name: "ann", status: "revoked" });
});

// Node's own recursive mkdir never returns under /proc.
it.each([
  ["below a file", join(tempDir({ file: "" }), "file", "home")],
  ...(existsSync("/proc/self") ? [["where no folder can be made", "/proc/diecast/home"]] : []),
])("says what to do about a DIECAST_HOME %s", async (_, home) => {
  const { code, stderr } = await diecast(["script", "node"], { env: { DIECAST_HOME: home } });
  expect([code, stderr]).toEqual([1, expect.stringContaining("Set DIECAST_HOME to another folder.")]);
});
