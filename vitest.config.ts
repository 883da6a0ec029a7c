import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  // The tests import the built code, which Node loads itself: under Vite's loader hot loops take twice as long.
  resolve: { alias: [{ find: /^(\.\.\/)+src\//, replacement: fileURLToPath(new URL("dist/src/", import.meta.url)) }] },
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/build.ts",
    setupFiles: "test/setup.ts",
    server: { deps: { external: [/\/dist\/src\//] } },
    // Files share their worker, and so the code that it has loaded and compiled.
    isolate: false,
    restoreMocks: true,
    testTimeout: 120_000,
    maxWorkers: availableParallelism(),
  },
});
