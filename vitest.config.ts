import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Many tests start real processes. The timeouts catch a hang and measure nothing.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
