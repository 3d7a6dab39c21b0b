// Builds dist/: the WebAssembly modules, and one bundle for each entry point.
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { type BuildOptions, build } from "esbuild";
import { bundleForAws, copyLambdaAssets } from "./build-aws.ts";
import { buildReport } from "./build-report.ts";

/** The threads that a step may start, embedded or in a Lambda. */
const STEP_WORKERS: Record<string, string> = {
  solver: "functions/pagerank/solver-worker.ts",
  "seven-zip": "functions/codecs/seven-zip-worker.ts",
};

const ENTRY_POINTS: Record<string, string> = {
  cli: "cli/main.ts",
  index: "library/index.ts",
  worker: "statemachine/embedded/worker.ts",
  ...STEP_WORKERS,
};

const COMMON: BuildOptions = {
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  banner: {
    js: 'import { createRequire as __require_ } from "node:module"; const require = __require_(import.meta.url);',
  },
  logLevel: "warning",
};

/** Loaded by every run, so bundled: resolving them file by file would double the start-up time. */
const BUNDLED = ["commander", "zod", "entities", "p-map"];

/** Compiles each `NAME.as.ts` (AssemblyScript) to `dist/NAME.wasm`, unless its folder has not changed since. */
async function compileWasm(): Promise<void> {
  const files = readdirSync("functions", { recursive: true, encoding: "utf8" }).map((file) => join("functions", file));
  for (const source of files.filter((file) => file.endsWith(".as.ts"))) {
    const target = join("dist", `${basename(source, ".as.ts")}.wasm`);
    const changed = Math.max(
      ...files.filter((file) => file.startsWith(dirname(source))).map((file) => statSync(file).mtimeMs),
    );
    if (existsSync(target) && statSync(target).mtimeMs > changed) continue;
    const asc = await import("assemblyscript/asc");
    const flags = ["-O3", "--runtime", "stub", "--noAssert", "--enable", "simd", "--use", "abort="];
    const { error, stderr } = await asc.main([source, "-o", target, ...flags]);
    if (error) throw new Error(`${source}: ${stderr.toString()}`);
  }
}

async function bundle(): Promise<void> {
  const { dependencies } = JSON.parse(readFileSync("package.json", "utf8")) as { dependencies: object };
  for (const file of readdirSync("dist")) if (file.endsWith(".js")) rmSync(join("dist", file));
  await build({
    ...COMMON,
    entryPoints: Object.fromEntries(Object.entries(ENTRY_POINTS).filter(([, source]) => existsSync(source))),
    outdir: "dist",
    splitting: true,
    external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  });
  if (existsSync("dist/cli.js")) chmodSync("dist/cli.js", 0o755);
}

mkdirSync("dist", { recursive: true });
await Promise.all([compileWasm(), buildReport(), bundle(), bundleForAws(COMMON, STEP_WORKERS)]);
copyLambdaAssets();
