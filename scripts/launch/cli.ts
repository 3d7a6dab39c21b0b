#!/usr/bin/env node
// The `dumprank` executable, which runs the bundle of cli/main.ts.
import { runBundle } from "./run-bundle.ts";

runBundle(process.getBuiltinModule("node:url").fileURLToPath(new URL("cli.bundle.js", import.meta.url)));
