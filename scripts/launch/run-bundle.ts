// Runs one of the build's large bundles from its code cache, which saves most of the time that compiling it would take.
// Node.js 20 offers such a cache only through `vm.Script`.
import { readCodeCache } from "./code-cache.ts";

const { readFileSync } = process.getBuiltinModule("node:fs");
const { createRequire } = process.getBuiltinModule("node:module");
const { join } = process.getBuiltinModule("node:path");
const { pathToFileURL } = process.getBuiltinModule("node:url");
const { Script } = process.getBuiltinModule("node:vm");

/** The file is ASCII, and holds one function of the parameters that `BUNDLE_PARAMETERS` in build-command.ts names. */
export function runBundle(folder: string, name: string): void {
  const path = join(folder, name);
  const source = readFileSync(path);
  // The cache keeps the script's name, which must therefore not be a path on the machine that built it.
  const script = new Script(source.toString("latin1"), {
    filename: name,
    cachedData: readCodeCache(path, source),
  });
  script.runInThisContext()(createRequire(path), (module: string) => import(module), pathToFileURL(path).href);
}
