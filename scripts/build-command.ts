// Builds what runs on the user's machine: the command, its worker threads and the library.
import { spawnSync } from "node:child_process";
import { chmodSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type BuildOptions, build, type Metafile } from "esbuild";
import { bundledPackages } from "./licences.ts";

/**
 * These dependencies are bundled into the command, and the others are loaded from node_modules. Every run loads most of
 * them, and resolving those file by file would double the start-up time. htmlparser2, hyparquet-writer and the proxy
 * agents are here because they are ES modules, and a bundle loads its static imports with `require`.
 */
const BUNDLED_DEPENDENCIES = [
  "commander",
  "zod",
  "entities",
  "htmlparser2",
  "hyparquet-writer",
  "lru-cache",
  "p-map",
  "agent-base",
  "http-proxy-agent",
  "https-proxy-agent",
];

/** What launch/run-bundle.ts passes to a bundle. A `vm.Script` has neither `import()` nor `import.meta` of its own. */
const BUNDLE_PARAMETERS = "require, importModule, importMetaUrl";

/**
 * Builds `dist/NAME.bundle.js` for launch/run-bundle.ts. It is one file, because Node.js takes a millisecond or two to
 * load each. A module that is imported on demand still runs only then.
 */
async function buildBundle(name: string, entryPoint: string, options: BuildOptions): Promise<Metafile> {
  const { outputFiles, metafile } = await build({
    ...options,
    entryPoints: [entryPoint],
    format: "cjs",
    define: { "import.meta.url": "importMetaUrl" },
    banner: { js: `(function (${BUNDLE_PARAMETERS}) { "use strict"; const module = {};` },
    footer: { js: "})" },
    metafile: true,
    write: false,
  });
  const source = outputFiles[0].text
    .replace(/\bimport\("/g, 'importModule("')
    // esbuild leaves other characters than ASCII in comments and regular expressions. One would double the source's size.
    .replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  writeFileSync(`dist/${name}.bundle.js`, source);
  return metafile;
}

/** `workers` are the entry points that steps start as threads. Returns the folders of the packages that were bundled. */
export async function bundleCommand(common: BuildOptions, workers: Record<string, string>): Promise<string[]> {
  const { dependencies } = JSON.parse(readFileSync("package.json", "utf8")) as { dependencies: object };
  for (const file of readdirSync("dist")) if (/\.(?:c?js|cache)$/.test(file)) rmSync(join("dist", file));
  const external = Object.keys(dependencies).filter((name) => !BUNDLED_DEPENDENCIES.includes(name));
  const options = { ...common, external, outdir: "dist", metafile: true } as const;
  const launcher = { ...common, banner: undefined };
  const [command, worker, library, stepWorkers] = await Promise.all([
    buildBundle("cli", "cli/main.ts", options),
    buildBundle("worker", "statemachine/embedded/worker.ts", options),
    build({ ...options, entryPoints: { index: "library/index.ts" }, splitting: true }),
    build({ ...options, entryPoints: workers }),
    build({ ...launcher, entryPoints: ["scripts/launch/cli.ts"], outfile: "dist/cli.js" }),
    build({ ...launcher, entryPoints: ["scripts/launch/worker.ts"], outfile: "dist/worker.cjs", format: "cjs" }),
  ]);
  chmodSync("dist/cli.js", 0o755);
  return [command, worker, library.metafile, stepWorkers.metafile].flatMap(bundledPackages);
}

/**
 * Makes the bundles' code caches, by ranking a list of numbers and a wiki with the finished build. The second run starts
 * from the first one's caches, and adds to them. The command also works without them, so a failure is only reported.
 */
export async function makeCodeCaches(common: BuildOptions): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "dumprank-build-"));
  try {
    const [hook, list] = [join(folder, "save.cjs"), join(folder, "links.txt")];
    const entryPoints = ["scripts/launch/save-code-cache.ts"];
    await build({ ...common, banner: undefined, entryPoints, outfile: hook, format: "cjs" });
    writeFileSync(list, Array.from({ length: 2000 }, (_, link) => `${link % 499} ${link ** 2 % 503}\n`).join(""));
    const env = { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(hook)}` };
    for (const input of [list, "examples/harbourwiki.xml"]) {
      const args = ["dist/cli.js", "rank", input, "--threads", "1", "--split-size", "4k", "--out", join(folder, "out")];
      const { status, stderr } = spawnSync(process.execPath, args, { env, encoding: "utf8", timeout: 15_000 });
      if (status === 0) continue;
      console.warn(`The sample run for the code cache failed, so start-up will be slower.\n${stderr}`);
      return;
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
