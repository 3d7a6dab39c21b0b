// The script of a worker thread, which runs the bundle of statemachine/embedded/worker.ts. It is built as CommonJS,
// which spares each thread the start of Node's loader of ES modules.
import { runBundle } from "./run-bundle.ts";

runBundle(__dirname, "worker.bundle.js");
