// Builds what a deployment needs: the Lambdas' code in dist/lambda/, and the construct in dist/cdk.js.
import { copyFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { type BuildOptions, build } from "esbuild";
import { bundledPackages } from "./licences.ts";

export const LAMBDA_FOLDER = "dist/lambda";

/**
 * The Lambda code runs without node_modules, so every package is bundled into it, including the AWS SDK.
 * `workers` are the entry points that steps start as threads. Returns the folders of the packages that were bundled.
 */
export async function bundleForAws(options: BuildOptions, workers: Record<string, string>): Promise<string[]> {
  rmSync(LAMBDA_FOLDER, { recursive: true, force: true });
  const [lambda] = await Promise.all([
    build({
      ...options,
      entryPoints: {
        lambda: "functions/lambda/step-handler.ts",
        schedule: "functions/lambda/schedule-handler.ts",
        ...workers,
      },
      outdir: LAMBDA_FOLDER,
      metafile: true,
      splitting: true,
      // esbuild can tree-shake only ES modules, so a package's ES build is preferred to its CommonJS one.
      mainFields: ["module", "main"],
    }),
    build({
      ...options,
      entryPoints: { cdk: "infra/index.ts" },
      outdir: "dist",
      packages: "external",
    }),
  ]);
  writeFileSync(join(LAMBDA_FOLDER, "package.json"), '{ "type": "module" }\n');
  return bundledPackages(lambda.metafile);
}

/** Copies the files that the Lambda code reads at run time: the WebAssembly modules, the report's page and the local names. */
export function copyLambdaAssets(): void {
  for (const file of readdirSync("dist").filter((name) => /\.(?:wasm|html|jsonl)$/.test(name))) {
    copyFileSync(join("dist", file), join(LAMBDA_FOLDER, file));
  }
  // 7z-wasm loads 7zz.wasm from the bundle's folder. The licences of 7-Zip and unRAR must accompany that file.
  for (const file of ["7zz.wasm", "License.txt", "unRarLicense.txt"]) {
    copyFileSync(createRequire(import.meta.url).resolve(`7z-wasm/${file}`), join(LAMBDA_FOLDER, file));
  }
}
