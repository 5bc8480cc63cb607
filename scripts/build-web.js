// Bundles the studio's pages into dist/web/.
import { appendFileSync, readFileSync } from "node:fs";
import { build } from "vite";
import { pageOptions } from "./page-options.js";

await build({
  ...pageOptions,
  root: "web",
  build: { ...pageOptions.build, outDir: "../dist/web", emptyOutDir: true },
});

// Vite lists the licences of the code that it bundles, but not those of the fonts.
for (const font of ["inter", "jetbrains-mono"]) {
  const name = `@fontsource-variable/${font}`;
  appendFileSync(
    "dist/web/licenses.md",
    `\n## ${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`,
  );
}
