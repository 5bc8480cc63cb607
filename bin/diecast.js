#!/usr/bin/env node
import { existsSync } from "node:fs";

// From git, npm skips the build along with all other scripts if it is told to, and still reports success.
if (existsSync(new URL("../dist/cli/main.js", import.meta.url))) {
  await import("../dist/cli/main.js");
} else {
  console.error(
    "Diecast was installed without being built. From git it needs its prepare script, so install it again without --ignore-scripts, or from a tarball. In a clone, run: npm run build",
  );
  process.exitCode = 1;
}
