import { fileURLToPath } from "node:url";

/** The path of a built file (a WebAssembly module, a worker's script): beside the bundle, or in dist/ under test. */
export function assetPath(name: string): string {
  const folder = import.meta.url.endsWith(".ts") ? "../../dist/" : "./";
  return fileURLToPath(new URL(folder + name, import.meta.url));
}
