import { defineConfig } from "vitest/config";

export default defineConfig(({ mode }) => ({
  test: {
    // Tests that need more than Node have a mode of their own: a browser, or the npm registry and nginx.
    include: mode === "test" ? ["test/**/*.test.ts", "docs/examples/*.vitest.js"] : [`test/${mode}/*.test.ts`],
    exclude: mode === "test" ? ["test/browser/**", "test/install/**"] : [],
    reporters: process.env.CI ? "default" : "dot",
    globalSetup: "test/harness/scratch-folder.ts",
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Tests run the compiled package as Node would, and share one load of it in each worker.
    isolate: false,
    maxWorkers: 2,
    server: { deps: { external: [/\/dist\//, /specmock-test-/] } },
  },
}));
