// Builds dist/: the WebAssembly modules, one bundle for each entry point, and the licences of the bundled code.
import { copyFileSync, existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { BuildOptions } from "esbuild";
import { bundleForAws, copyLambdaAssets, LAMBDA_FOLDER } from "./build-aws.ts";
import { bundleCommand, makeCodeCaches } from "./build-command.ts";
import { buildReport } from "./build-report.ts";
import { licenceNotices } from "./licences.ts";

/** The entry points of the worker threads that a step may start, on the user's machine or in a Lambda. */
const STEP_WORKERS: Record<string, string> = {
  solver: "functions/pagerank/solver-worker.ts",
  "seven-zip": "functions/codecs/seven-zip-worker.ts",
  "link-scan": "functions/wiki-graphs/link-scan-worker.ts",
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

/** The modules that are given their memory, because they work on a task's arrays in place or its size varies. */
const IMPORTED_MEMORIES: Record<string, string[]> = {
  "tiler.as.ts": ["--importMemory"],
  "title-table.as.ts": ["--importMemory"],
  "sum-tile.as.ts": ["--importMemory", "--enable", "threads", "--sharedMemory", "--maximumMemory", "65536"],
};

/** These modules never need over 64 MiB, and saying so saves addresses under `ulimit -v`. */
const SMALL_MODULES = ["bz2", "crc32", "link-rows", "number-pairs", "plain-rows", "router"];

/** Compiles each `NAME.as.ts` (AssemblyScript) to `dist/NAME.wasm`, if any of those sources has changed since the last build. */
async function compileWasm(): Promise<void> {
  const files = readdirSync("functions", { recursive: true, encoding: "utf8" }).map((file) => join("functions", file));
  for (const source of files.filter((file) => file.endsWith(".as.ts"))) {
    const target = join("dist", `${basename(source, ".as.ts")}.wasm`);
    const lastChange = Math.max(
      ...files.filter((file) => /\.as\.ts$|[/\\]wasm[/\\]/.test(file)).map((file) => statSync(file).mtimeMs),
    );
    if (existsSync(target) && statSync(target).mtimeMs > lastChange) continue;
    const asc = await import("assemblyscript/asc");
    const flags = ["-O3", "--runtime", "stub", "--noAssert", "--enable", "simd", "--use", "abort="];
    // functions/base/wasm.ts says why a module with a memory of its own starts with 4 MiB.
    const memory = IMPORTED_MEMORIES[basename(source)] ?? ["--initialMemory", "64"];
    const maximum = SMALL_MODULES.includes(basename(source, ".as.ts")) ? ["--maximumMemory", "1024"] : [];
    const { error, stderr } = await asc.main([source, "-o", target, ...flags, ...memory, ...maximum]);
    if (error) throw new Error(`${source}: ${stderr.toString()}`);
  }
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
  bundleCommand(NODE_BUNDLE, STEP_WORKERS),
  bundleForAws(NODE_BUNDLE, STEP_WORKERS),
  compileWasm(),
]);
copyFileSync("functions/templates/local-names.jsonl", "dist/local-names.jsonl");
copyLambdaAssets();
writeLicences("dist", [...inReport, ...inCommand, ...inLambda]);
// A deployment uploads the Lambda folder by itself, so that folder has its own list.
writeLicences(LAMBDA_FOLDER, [...inReport, ...inLambda]);
await makeCodeCaches(NODE_BUNDLE);
