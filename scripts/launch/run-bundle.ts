// Runs one of the build's large bundles from its code cache, which saves most of the time that compiling it would take.
// Node.js 20 offers such a cache only through `vm.Script`.
import { readCodeCache } from "./code-cache.ts";

const { readFileSync } = process.getBuiltinModule("node:fs");
const { createRequire } = process.getBuiltinModule("node:module");
const { pathToFileURL } = process.getBuiltinModule("node:url");
const { Script } = process.getBuiltinModule("node:vm");

/** The file is ASCII, and holds one function of the parameters that `BUNDLE_PARAMETERS` in build-command.ts names. */
export function runBundle(path: string): void {
  const source = readFileSync(path);
  const script = new Script(source.toString("latin1"), { filename: path, cachedData: readCodeCache(path, source) });
  script.runInThisContext()(createRequire(path), (name: string) => import(name), pathToFileURL(path).href);
}
