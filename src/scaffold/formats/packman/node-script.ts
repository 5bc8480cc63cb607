import { existsSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { makeFolder } from "../../../input/make-folder.ts";
import { scriptFolder } from "../markers.ts";

const packageRoot = fileURLToPath(new URL("../../../..", import.meta.url));

/** Lets a script in the template's copy import "diecast", though the template has no node_modules. */
export function prepareNode(copy: string): void {
  // Node looks in every folder above a script, and what lies above the copy is not rendered.
  const modules = join(dirname(copy), "node_modules");
  makeFolder(modules);
  symlinkSync(packageRoot, join(modules, "diecast"), "junction");

  // Without this, Node would read the template's own package.json, which is not yet rendered.
  const manifest = join(copy, scriptFolder, "package.json");
  if (!existsSync(manifest)) writeFileSync(manifest, "{}");
}

/** The Node that runs Diecast. It tells an ES module from CommonJS by the script's syntax. */
export function nodeRunner(file: string): string[] {
  const node = [process.execPath, "--disable-warning=MODULE_TYPELESS_PACKAGE_JSON"];
  if (!file.endsWith("ts")) return node;
  const hooks = new URL("typescript-hooks.js", import.meta.url).href;
  const register = `import { register } from "node:module"; register(${JSON.stringify(hooks)});`;
  return [...node, "--import", `data:text/javascript,${encodeURIComponent(register)}`];
}
