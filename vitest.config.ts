import { defineConfig } from "vitest/config";

const common = {
  // The time-outs only guard against hangs: no test judges speed.
  testTimeout: 180_000,
  hookTimeout: 180_000,
  maxWorkers: 2,
  expect: { requireAssertions: true },
  setupFiles: ["test/matcher-guard.ts"],
};

/** What `npm run test:quick` changes. It runs every embedded test. */
const QUICK_ENVIRONMENT = {
  // Seeded tests try fewer cases, and stress tests get smaller inputs: see test/test-size.ts.
  QUICK_TESTS: "1",
  // The CDK's own template linter only prints warnings, and takes ten seconds of processor time to load in each process.
  CDK_VALIDATION: "false",
};

export default defineConfig(({ mode }) => ({
  test: {
    globalSetup: ["test/build-first.ts"],
    projects: [
      {
        test: {
          ...common,
          name: "embedded",
          include: ["test/**/*.test.ts"],
          exclude: ["test/localstack/**", "test/package/**"],
          // The files share their processes, so the source is loaded and compiled by V8 once and not for every file.
          // A test must therefore undo any change that it makes to the environment, the timers or a module.
          isolate: false,
          // Node 20 parses these certificates whenever it starts, and the tests start it hundreds of times.
          env: { NODE_EXTRA_CA_CERTS: "", ...(mode === "quick" && QUICK_ENVIRONMENT) },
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
}));
