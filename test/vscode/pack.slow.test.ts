import { readFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { join, posix } from "node:path";
import { compileFunction } from "node:vm";
import { strFromU8, unzipSync } from "fflate";
import { expect, it } from "vitest";
import { projectRoot, tempDir } from "../support/files.ts";
import { run } from "../support/run.ts";

it("packs an extension that has all that it names, and loads with nothing but Node and the editor", async () => {
  const vsix = join(tempDir(), "diecast.vsix");
  const packed = await run(process.execPath, [join(projectRoot, "scripts/pack-vscode.js"), vsix]);
  expect(packed).toMatchObject({ code: 0, stderr: "" });
  const files = unzipSync(readFileSync(vsix));
  const text = (path: string) => strFromU8(files[posix.join("extension", path)]);

  const manifest = JSON.parse(text("package.json"));
  const root = JSON.parse(readFileSync(join(projectRoot, "package.json"), "utf8"));
  expect(manifest).toMatchObject({
    version: root.version,
    engines: { vscode: `^${root.devDependencies["@types/vscode"]}` },
    capabilities: { untrustedWorkspaces: { supported: false } },
  });
  const named = strFromU8(files["extension.vsixmanifest"]).match(/extension\/[\w.]+/g);
  const page = ["main.js", "style.css", "licenses.md"].map((name) => `extension/form/${name}`);
  expect(Object.keys(files)).toEqual(expect.arrayContaining([...named, ...page]));
  expect(text("licenses.md")).toContain("## yaml");

  const others = new Set<string>();
  const load = (name: string) => (isBuiltin(name) ? createRequire(vsix)(name) : others.add(name));
  const exported = {};
  compileFunction(text(manifest.main), ["require", "exports"])(load, exported);
  expect([...others]).toEqual(["vscode"]);
  expect(exported).toHaveProperty("activate", expect.any(Function));
});
