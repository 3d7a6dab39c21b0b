import { existsSync, mkdtempSync, rmSync, statfsSync } from "node:fs";
import { defineConfig } from "vitest/config";

const common = {
  // The time-outs only guard against hangs: no test judges speed.
  testTimeout: 180_000,
  hookTimeout: 180_000,
  maxWorkers: 2,
  expect: { requireAssertions: true },
  setupFiles: ["test/matcher-guard.ts"],
};

/** dumprank obeys a proxy even for a loopback server, so the tests would otherwise send their requests to the user's. */
const WITHOUT_PROXY = Object.fromEntries(
  ["HTTP_PROXY", "HTTPS_PROXY", "NO_PROXY"].flatMap((name) => [name, name.toLowerCase()]).map((name) => [name, ""]),
);

/** These tests are about large inputs, and show nothing at a small size. `npm run test:quick` leaves them out. */
const LARGE_INPUT_TESTS = ["test/limits/**", "test/bench/**", "test/estimate/counts.*", "test/infra/quotas.*"];

/** What `npm run test:quick` changes in the other embedded tests. */
const QUICK_ENVIRONMENT = {
  // Seeded tests try fewer cases, and stress tests get smaller inputs: see test/test-size.ts.
  QUICK_TESTS: "1",
  // The CDK's own template linter only prints warnings, and takes ten seconds of processor time to load in each process.
  CDK_VALIDATION: "false",
};

/**
 * The tests make and delete so many small files that they run a fifth faster in memory than on a disk. This gives them a
 * temporary folder in Linux's /dev/shm, unless that is as small as it is in a container.
 */
function temporaryFolderInMemory(): { TMPDIR?: string } {
  if (!existsSync("/dev/shm")) return {};
  const { bavail, bsize } = statfsSync("/dev/shm");
  if (bavail * bsize < 4e9) return {};
  const folder = mkdtempSync("/dev/shm/dumprank-tests-");
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  return { TMPDIR: folder };
}

export default defineConfig(({ mode }) => ({
  test: {
    globalSetup: ["test/build-first.ts"],
    projects: [
      {
        test: {
          ...common,
          name: "embedded",
          include: ["test/**/*.test.ts"],
          exclude: ["test/localstack/**", "test/package/**", ...(mode === "quick" ? LARGE_INPUT_TESTS : [])],
          // The files share their processes, so the source is loaded and compiled by V8 once and not for every file.
          // A test must therefore undo any change that it makes to the environment, the timers or a module.
          isolate: false,
          // Node 20 parses these certificates whenever it starts, and the tests start it hundreds of times.
          env: {
            NODE_EXTRA_CA_CERTS: "",
            ...WITHOUT_PROXY,
            ...(mode === "quick" && { ...QUICK_ENVIRONMENT, ...temporaryFolderInMemory() }),
          },
        },
      },
      // It installs from the npm registry.
      { test: { ...common, name: "package", include: ["test/package/**/*.test.ts"], hookTimeout: 900_000 } },
      {
        // Its setup runs only if one of its files does.
        test: {
          ...common,
          name: "localstack",
          env: WITHOUT_PROXY,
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
