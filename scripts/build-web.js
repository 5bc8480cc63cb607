// Bundles the studio's pages into dist/web/.
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import vue from "@vitejs/plugin-vue";
import { build } from "vite";

// Vue reads the types that props import through TypeScript's file system, which version 7 does not export.
const fs = { fileExists: existsSync, readFile: (/** @type {string} */ path) => readFileSync(path, "utf8") };

// A test runner's NODE_ENV would bring in Vue's development build.
process.env.NODE_ENV = "production";
await build({
  root: "web",
  configFile: false,
  logLevel: "warn",
  plugins: [
    vue({
      script: { fs },
      template: { compilerOptions: { comments: false } },
      features: { optionsAPI: false },
    }),
  ],
  build: {
    outDir: "../dist/web",
    emptyOutDir: true,
    target: ["chrome123", "firefox125", "safari17.5"],
    // The content security policy allows no data: URL.
    assetsInlineLimit: 0,
    cssCodeSplit: false,
    reportCompressedSize: false,
    license: { fileName: "licenses.md" },
  },
});

// Vite lists the licences of the code that it bundles, but not those of the fonts.
for (const font of ["inter", "jetbrains-mono"]) {
  const name = `@fontsource-variable/${font}`;
  appendFileSync(
    "dist/web/licenses.md",
    `\n## ${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`,
  );
}
