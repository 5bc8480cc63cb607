import { existsSync, readFileSync } from "node:fs";
import vue from "@vitejs/plugin-vue";

// Vue reads the types that props import through TypeScript's file system, which version 7 does not export.
const fs = { fileExists: existsSync, readFile: (/** @type {string} */ path) => readFileSync(path, "utf8") };

// A test runner's NODE_ENV would bring in Vue's development build.
process.env.NODE_ENV = "production";

/**
 * How the code in web/ is bundled, for the studio and for the editor.
 * @type {import("vite").InlineConfig}
 */
export const pageOptions = {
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
    target: ["chrome123", "firefox125", "safari17.5"],
    // The content security policy allows no data: URL.
    assetsInlineLimit: 0,
    cssCodeSplit: false,
    reportCompressedSize: false,
    license: { fileName: "licenses.md" },
  },
};
