import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/build.ts",
    setupFiles: "test/setup.ts",
    // Files share their worker, and so the code that it has loaded and compiled.
    isolate: false,
    restoreMocks: true,
    testTimeout: 120_000,
    // One more than there are cores, since the cluster tests mostly wait.
    maxWorkers: availableParallelism() + 1,
  },
});
