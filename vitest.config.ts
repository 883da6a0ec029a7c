import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/build.ts",
    setupFiles: "test/setup.ts",
    testTimeout: 120_000,
    // One more than there are cores, since the cluster tests mostly wait.
    maxWorkers: availableParallelism() + 1,
  },
});
