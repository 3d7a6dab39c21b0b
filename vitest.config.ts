import { defineConfig } from "vitest/config";

const common = {
  // The time-outs only guard against hangs: no test judges speed.
  testTimeout: 180_000,
  hookTimeout: 180_000,
  maxWorkers: 2,
  expect: { requireAssertions: true },
  setupFiles: ["test/matcher-guard.ts"],
};

export default defineConfig({
  test: {
    globalSetup: ["test/build-first.ts"],
    projects: [
      {
        test: {
          ...common,
          name: "embedded",
          include: ["test/**/*.test.ts"],
          exclude: ["test/localstack/**", "test/package/**"],
        },
      },
      // It installs from the npm registry.
      { test: { ...common, name: "package", include: ["test/package/**/*.test.ts"], hookTimeout: 900_000 } },
      {
        // Its setup runs only if one of its files does.
        test: {
          ...common,
          name: "localstack",
          include: ["test/localstack/**/*.test.ts"],
          globalSetup: ["test/localstack/setup.ts"],
          testTimeout: 600_000,
          // A fault that one file orders must not strike another's execution.
          fileParallelism: false,
        },
      },
    ],
  },
});
