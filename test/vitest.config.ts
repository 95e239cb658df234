import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts", "docs/examples/*.vitest.js"],
    exclude: ["test/browser/**"],
    reporters: process.env.CI ? "default" : "dot",
    globalSetup: "test/harness/scratch-folder.ts",
    testTimeout: 30_000,
    hookTimeout: 60_000,
    // Tests run the compiled package as Node would, and share one load of it in each worker.
    isolate: false,
    maxWorkers: 2,
    server: { deps: { external: [/\/dist\//, /specmock-test-/] } },
  },
});
