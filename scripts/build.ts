// Builds dist/: the WebAssembly modules, one bundle for each entry point, and the licences of the bundled code.
import {
  chmodSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { bundleForAws, copyLambdaAssets, LAMBDA_FOLDER } from "./build-aws.ts";
import { buildReport } from "./build-report.ts";
import { bundledPackages, licenceNotices } from "./licences.ts";

/** The entry points of the worker threads that a step may start, on the user's machine or in a Lambda. */
const STEP_WORKERS: Record<string, string> = {
  solver: "functions/pagerank/solver-worker.ts",
  "seven-zip": "functions/codecs/seven-zip-worker.ts",
  "link-scan": "functions/wiki-graphs/link-scan-worker.ts",
};

const ENTRY_POINTS: Record<string, string> = {
  cli: "cli/main.ts",
  index: "library/index.ts",
  ...STEP_WORKERS,
};

const NODE_BUNDLE: BuildOptions = {
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  // Bundled CommonJS packages call `require`, which an ES module does not have.
  banner: {
    js: 'import { createRequire as __require_ } from "node:module"; const require = __require_(import.meta.url);',
  },
  logLevel: "warning",
};

/**
 * These dependencies are bundled into the command, and the others are loaded from node_modules. Every run loads most of
 * them, and resolving those file by file would double the start-up time. htmlparser2, hyparquet-writer and the proxy
 * agents are here because they are ES modules, and `requireOnDemand` is meant for CommonJS packages.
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

/** Only web requests need these. A bundle in one file would import them at its top, and so in every worker thread. */
const NETWORK_MODULES = ["assert", "http", "https", "net", "tls"].flatMap((name) => [name, `node:${name}`]);

/** Compiles each `NAME.as.ts` (AssemblyScript) to `dist/NAME.wasm`, if its folder has changed since the last build. */
async function compileWasm(): Promise<void> {
  const files = readdirSync("functions", { recursive: true, encoding: "utf8" }).map((file) => join("functions", file));
  for (const source of files.filter((file) => file.endsWith(".as.ts"))) {
    const target = join("dist", `${basename(source, ".as.ts")}.wasm`);
    const lastChange = Math.max(
      ...files.filter((file) => file.startsWith(dirname(source))).map((file) => statSync(file).mtimeMs),
    );
    if (existsSync(target) && statSync(target).mtimeMs > lastChange) continue;
    const asc = await import("assemblyscript/asc");
    const flags = ["-O3", "--runtime", "stub", "--noAssert", "--enable", "simd", "--use", "abort="];
    const { error, stderr } = await asc.main([source, "-o", target, ...flags]);
    if (error) throw new Error(`${source}: ${stderr.toString()}`);
  }
}

/** Leaves packages out of a bundle, and loads each only when a module that imports it is first needed. */
function requireOnDemand(packages: string[]): Plugin {
  const namespace = "on-demand";
  return {
    name: namespace,
    setup(bundler) {
      bundler.onResolve({ filter: /^[^.]/ }, ({ path, namespace: importer, kind }) => {
        if (!packages.some((name) => path === name || (kind === "dynamic-import" && path.startsWith(`${name}/`))))
          return undefined;
        return importer === namespace || kind === "dynamic-import" ? { path, external: true } : { path, namespace };
      });
      bundler.onLoad({ filter: /./, namespace }, ({ path }) => ({
        contents: `module.exports = require(${JSON.stringify(path)});`,
      }));
    },
  };
}

/** Bundles the command and the library. Returns the folders of the packages that were bundled. */
async function bundleCommand(): Promise<string[]> {
  const { dependencies } = JSON.parse(readFileSync("package.json", "utf8")) as { dependencies: object };
  for (const file of readdirSync("dist")) if (file.endsWith(".js")) rmSync(join("dist", file));
  const external = Object.keys(dependencies).filter((name) => !BUNDLED_DEPENDENCIES.includes(name));
  const options = { ...NODE_BUNDLE, outdir: "dist", metafile: true } as const;
  const bundles = await Promise.all([
    build({ ...options, entryPoints: ENTRY_POINTS, splitting: true, external }),
    // The worker is one file. Split by step it would be over a hundred, and Node.js takes a millisecond or two to load each.
    build({
      ...options,
      entryPoints: { worker: "statemachine/embedded/worker.ts" },
      plugins: [requireOnDemand([...external, ...NETWORK_MODULES])],
    }),
  ]);
  chmodSync("dist/cli.js", 0o755);
  return bundles.flatMap(({ metafile }) => bundledPackages(metafile));
}

function writeLicences(folder: string, packages: string[]): void {
  const heading = "The files in this folder contain code from the packages below, each under its own licence.";
  // No metafile lists AssemblyScript, whose standard library is compiled into the WebAssembly modules.
  const notices = licenceNotices([...packages, "node_modules/assemblyscript"]);
  writeFileSync(join(folder, "THIRD-PARTY-LICENSES.txt"), `${heading}\n\n\n${notices}\n`);
}

mkdirSync("dist", { recursive: true });
const [inReport, inCommand, inLambda] = await Promise.all([
  buildReport(),
  bundleCommand(),
  bundleForAws(NODE_BUNDLE, STEP_WORKERS),
  compileWasm(),
]);
copyFileSync("functions/templates/local-names.jsonl", "dist/local-names.jsonl");
copyLambdaAssets();
writeLicences("dist", [...inReport, ...inCommand, ...inLambda]);
// A deployment uploads the Lambda folder by itself, so that folder has its own list.
writeLicences(LAMBDA_FOLDER, [...inReport, ...inLambda]);
