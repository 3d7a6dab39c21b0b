import { fileURLToPath } from "node:url";

/**
 * Returns the path of a built file, such as a WebAssembly module or a worker's script. The file is beside the bundle,
 * or in dist/ when the TypeScript source runs directly, as it does in tests.
 */
export function assetPath(name: string): string {
  const folder = import.meta.url.endsWith(".ts") ? "../../dist/" : "./";
  return fileURLToPath(new URL(folder + name, import.meta.url));
}
