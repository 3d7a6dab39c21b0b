// Installs only the packages that building and ranking need, at the versions in package-lock.json. The other
// devDependencies (the CDK, the test tools and the linter) are most of a full `npm install`.
// Arguments name further devDependencies to install. The file is plain JavaScript because it runs before tsx is there.
import { execSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** The devDependencies that scripts/build.ts runs or bundles. */
const BUILD_PACKAGES = [
  "@aws-lambda-powertools/logger",
  "@aws-lambda-powertools/metrics",
  "@aws-sdk/client-sns",
  "@observablehq/plot",
  "assemblyscript",
  "esbuild",
  "hyparquet",
  "tsx",
];

/** The folder lies inside the project so that its node_modules can be moved by a rename. */
const STAGING = ".install";

const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));
const { dependencies, devDependencies } = readJson("package.json");
const locked = readJson("package-lock.json").packages;

function installedVersion(name) {
  const manifest = join("node_modules", name, "package.json");
  return existsSync(manifest) ? readJson(manifest).version : undefined;
}

function npmInstall(cwd) {
  // `npm install --global` and `npm link` pass their settings on to this process, so the flags set them back.
  // No package needs its install script, and the project's own `prepare` script would run this file again.
  execSync("npm install --no-global --location=project --include=dev --no-save --ignore-scripts", {
    cwd,
    // npm 11 suggests `--allow-scripts` for a global install, and rejects that setting in a project's install.
    env: { ...process.env, npm_config_allow_scripts: undefined },
    // Standard output is left to the calling command, such as `npm pack --json`.
    stdio: ["ignore", process.stderr, process.stderr],
  });
}

/**
 * npm cannot install some of a project's devDependencies and omit the rest. Given a shorter package.json and the same
 * lock file, it installs just the part of the locked tree that the shorter list needs.
 */
function installOnly(packages) {
  rmSync(STAGING, { recursive: true, force: true });
  mkdirSync(STAGING);
  try {
    for (const file of ["package-lock.json", ".npmrc"]) copyFileSync(file, join(STAGING, file));
    writeFileSync(join(STAGING, "package.json"), JSON.stringify({ dependencies: packages }));
    npmInstall(STAGING);
    rmSync("node_modules", { recursive: true, force: true });
    renameSync(join(STAGING, "node_modules"), "node_modules");
  } finally {
    rmSync(STAGING, { recursive: true, force: true });
  }
}

/**
 * npm prepares a git address by running `npm install` in a temporary clone, with _PACOTE_NO_PREPARE_ set. Under
 * `--global` that inner install is global too. It replaces the package being installed with a link to the clone, which
 * npm then deletes, so npm would report success and leave a command that does not run.
 */
function refuseGlobalGitInstall() {
  const { _PACOTE_NO_PREPARE_: gitAddress, npm_config_global: global, npm_config_location: location } = process.env;
  if (!gitAddress || (global !== "true" && location !== "global")) return;
  console.error("dumprank: npm cannot build a git address during a global install. Install from a clone instead:");
  console.error("  git clone URL dumprank && npm install --global --install-links ./dumprank");
  process.exit(1);
}

refuseGlobalGitInstall();

const needed = { ...dependencies };
for (const name of [...BUILD_PACKAGES, ...process.argv.slice(2)]) needed[name] = devDependencies[name];

const isUpToDate = Object.keys(needed).every((name) => {
  const version = installedVersion(name);
  return version !== undefined && version === locked[`node_modules/${name}`]?.version;
});

if (!isUpToDate) {
  // Only a full install brings vitest. Such an install is updated in place, so that the developer keeps the tools.
  if (installedVersion("vitest")) npmInstall(".");
  else installOnly(needed);
}
