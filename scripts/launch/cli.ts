#!/usr/bin/env node
// The `dumprank` executable, which runs the bundle of cli/main.ts.
import { startEarlyThread } from "../../statemachine/embedded/thread.ts";
import { runBundle } from "./run-bundle.ts";

const pathOf = (file: string): string =>
  process.getBuiltinModule("node:url").fileURLToPath(new URL(file, import.meta.url));

if (process.argv[2] === "rank") {
  // On Node 20, V8 is to optimise hot functions on the thread that runs them. Every core is busy with a worker, so a
  // background compiler thread would wait for a core while unoptimised code keeps running. The flag applies to threads
  // that start later. Newer versions of Node have a fast mid-tier compiler and do not need it. It is set here because
  // the library must not change its host's V8 flags.
  if (process.versions.node.startsWith("20."))
    process.getBuiltinModule("node:v8").setFlagsFromString("--no-concurrent-recompilation");
  // A thread takes longer to start than the command does to load.
  startEarlyThread(pathOf("worker.cjs"));
}
runBundle(pathOf("cli.bundle.js"));
