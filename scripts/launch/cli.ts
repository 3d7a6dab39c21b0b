#!/usr/bin/env node
// The `dumprank` executable, which runs the bundle of cli/main.ts.
import { startEarlyThread } from "../../statemachine/embedded/thread.ts";
import { flagsForAddressSpace, restartWith } from "./address-space.ts";
import { runBundle } from "./run-bundle.ts";

const pathOf = (file: string): string =>
  process.getBuiltinModule("node:url").fileURLToPath(new URL(file, import.meta.url));

const flags = flagsForAddressSpace();
if (flags.length > 0) restartWith(flags);
else {
  // A thread takes longer to start than the command does to load.
  if (process.argv[2] === "rank") startEarlyThread(pathOf("worker.cjs"));
  runBundle(pathOf("."), "cli.bundle.js");
}
