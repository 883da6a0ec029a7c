import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/build.ts",
    setupFiles: "test/setup.ts",
    testTimeout: 120_000,
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: "100%",
  },
});
