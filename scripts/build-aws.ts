// Builds what a deployment needs: the Lambdas' code in dist/lambda/, and the construct in dist/cdk.js.
import { copyFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";

const LAMBDA = "dist/lambda";

/** The construct reads the steps' declarations, and never loads their code. */
const withoutSteps: Plugin = {
  name: "without-steps",
  setup: (bundler) =>
    bundler.onResolve({ filter: /./ }, ({ kind }) => (kind === "dynamic-import" ? { external: true } : undefined)),
};

/** `workers` are the entry points that steps start as threads. Every package is bundled, the SDK too. */
export async function bundleForAws(common: BuildOptions, workers: Record<string, string>): Promise<void> {
  rmSync(LAMBDA, { recursive: true, force: true });
  await Promise.all([
    build({
      ...common,
      entryPoints: {
        lambda: "functions/lambda/step-handler.ts",
        schedule: "functions/lambda/schedule-handler.ts",
        ...workers,
      },
      outdir: LAMBDA,
      splitting: true,
      // Unused code is dropped only from ES modules.
      mainFields: ["module", "main"],
    }),
    build({
      ...common,
      entryPoints: { cdk: "infra/index.ts" },
      outdir: "dist",
      packages: "external",
      plugins: [withoutSteps],
    }),
  ]);
  writeFileSync(join(LAMBDA, "package.json"), '{ "type": "module" }\n');
}

/** Puts what `assetPath` finds beside the Lambdas' code. */
export function copyLambdaAssets(): void {
  for (const file of readdirSync("dist").filter((name) => /\.(?:wasm|html)$/.test(name))) {
    copyFileSync(join("dist", file), join(LAMBDA, file));
  }
  // 7z-wasm looks for its module beside the script that holds it. Its licence must go with it.
  for (const file of ["7zz.wasm", "License.txt", "unRarLicense.txt"]) {
    copyFileSync(createRequire(import.meta.url).resolve(`7z-wasm/${file}`), join(LAMBDA, file));
  }
}
