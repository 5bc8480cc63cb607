import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { tempDir } from "../../support/files.ts";
import { cliPath } from "../../support/run.ts";
import { useEditor } from "./workbench.ts";

const editor = useEditor({ asksForTrust: true, hasCommand: false });

const faulty = "name: Book\nfields:\n  - { name: title, type: strng }\n";
const problem = expect.stringContaining('Did you mean "string"?');

/** The real command, which first notes that it was this copy that ran. */
const noting = (log: string, word: string) =>
  `import { writeFileSync } from "node:fs";
writeFileSync(${JSON.stringify(log)}, "${word}");
await import("${pathToFileURL(cliPath)}");`;

async function trust(window) {
  await window.command("Workspaces: Manage Workspace Trust");
  await window.page
    .getByRole("button", { name: /^Trust(,|$)/ })
    .first()
    .click();
  await window.page.getByText("You trust this folder").waitFor();
}

it.each([
  ["package", {}],
  ["setting", { ".vscode/settings.json": '{"diecast.path": "own.mjs"}' }],
])("runs the workspace's own %s only once the workspace is trusted", async (word, files) => {
  const log = join(tempDir(), "ran");
  const window = await editor.open(
    tempDir({
      "book.yaml": faulty,
      "node_modules/diecast/package.json": '{"bin": {"diecast": "main.mjs"}}',
      "node_modules/diecast/main.mjs": noting(log, "package"),
      "own.mjs": noting(log, "setting"),
      ...files,
    }),
  );
  await window.command("View: Focus Problems");
  await window.openFile("book.yaml");
  await window.command("Extensions: Show Extensions Unsupported By Workspace");
  await window.page.getByText("Disabled in Restricted Mode").first().waitFor();
  await window.page.locator(".extension-list-item", { hasText: "Diecast" }).waitFor();
  await window.keyboard.press("F1");
  await window.input.fill(">Diecast: ");
  await window.rows.first().waitFor();
  await window.shot("untrusted");
  expect((await window.texts(".quick-input-list .label-name")).join()).not.toContain("Diecast:");
  expect(await window.problems()).toEqual([]);
  expect(existsSync(log)).toBe(false);

  await trust(window);
  await expect.poll(window.problems).toEqual([problem]);
  expect(readFileSync(log, "utf8")).toBe(word);
});

it("says how to mend a missing command, and checks as soon as it is mended", async () => {
  const window = await editor.open(tempDir({ "book.yaml": faulty }));
  await trust(window);
  await window.keyboard.press("Escape");
  await window.command("View: Focus Problems");
  await window.openFile("book.yaml");
  await expect.poll(window.notifications).toEqual([expect.stringMatching(/not found.*diecast\.path/)]);
  await window.shot("missing");
  await window.page.getByRole("button", { name: "Open Settings" }).click();
  await window.page.getByRole("textbox", { name: "diecast.path", exact: true }).fill(cliPath);
  await window.shot("settings");
  await expect.poll(window.problems).toEqual([problem]);
});
