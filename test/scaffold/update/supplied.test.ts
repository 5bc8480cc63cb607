import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { tempDir } from "../../support/files.ts";
import { commit, edit, make, refresh, template, tree } from "../projects.ts";

/** As a program that makes code from a list of fields would. */
async function supply(path: string) {
  const content = readFileSync(path, "utf8");
  const fields = content.split(" ");
  return {
    data: new Map([["fields", fields]]),
    files: [
      { kind: "file", path: "model.txt", content, mode: 0o644 },
      {
        kind: "file",
        path: "types.bin",
        content: Buffer.from([0, fields.length]),
        mode: 0o644,
        replace: true,
      },
    ] as const,
  };
}

async function project() {
  const source = commit(template({ code: "top\n\n{{{range .fields}}}{{{.}}}\n{{{end}}}" }));
  const supplied = await supply(join(tempDir({ "model.txt": "a b" }), "model.txt"));
  return make(pathToFileURL(source).href, { ...supplied, input: "model.txt" });
}

it("works the data out again from the project's input, though the template is the same", async () => {
  const root = await project();
  expect(await refresh(root, { supply })).toEqual({});
  for (const [model, lines, types] of [
    ["a b c", "a\nb\nc\n", "\0\x03"],
    ["c", "c\n", "\0\x01"],
  ]) {
    edit(root, { "model.txt": model, code: tree(root).code.replace("top", "mine"), "types.bin": "edited" });
    expect(await refresh(root, { supply })).toEqual({ code: "updated", "types.bin": "updated" });
    expect(tree(root)).toEqual({ "model.txt": model, code: `mine\n\n${lines}`, "types.bin": types });
  }
});

it("never renders such a project without its data", async () => {
  const root = await project();
  await expect(refresh(root)).rejects.toThrow("cannot read");
  await expect(refresh(edit(root, { "model.txt": null }), { supply })).rejects.toThrow(
    "model.txt is missing",
  );
});
