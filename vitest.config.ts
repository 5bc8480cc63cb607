import { defineConfig } from "vitest/config";

const slow = "test/**/*.slow.test.ts";

// Many tests start real processes. The timeouts catch a hang and measure nothing.
export default defineConfig({
  test: {
    // By default one core is left idle, which on a machine with two halves the speed.
    maxWorkers: "100%",
    globalSetup: "test/support/share-databases.ts",
    projects: [
      {
        test: {
          name: "quick",
          include: ["test/**/*.test.ts"],
          exclude: [slow],
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      // These install packages, drive other toolchains and browsers, kill servers or run many commands. CI runs them too.
      { test: { name: "slow", include: [slow], testTimeout: 900_000, hookTimeout: 900_000 } },
      // These drive a real VS Code, which they install first. CI leaves them out.
      {
        test: {
          name: "vscode",
          include: ["test/vscode/editor/*.editor.ts"],
          globalSetup: "test/vscode/editor/install.ts",
          testTimeout: 300_000,
          hookTimeout: 300_000,
          expect: { poll: { timeout: 25_000, interval: 200 } },
        },
      },
    ],
  },
});
