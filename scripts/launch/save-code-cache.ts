// The build loads this file into every thread of a sample run. It saves the bytecode of the functions that the run
// has compiled. A cache of all functions would be several times as large, and slower to load than it is worth.
import vm from "node:vm";
import { parentPort } from "node:worker_threads";
import type { Reply } from "../../statemachine/embedded/worker.ts";
import { writeCodeCache } from "./code-cache.ts";

/** Calls `save` when the thread's work is done. The pool ends a worker without notice, so that is at its last reply. */
function whenDone(save: () => void): void {
  if (!parentPort) return void process.on("exit", save);
  const post = parentPort.postMessage.bind(parentPort);
  parentPort.postMessage = (reply: Reply): void => {
    if ("state" in reply && "results" in reply.state) save();
    post(reply);
  };
}

vm.Script = class extends vm.Script {
  constructor(source: string, options?: vm.ScriptOptions | string) {
    super(source, options);
    const bundle = typeof options === "object" ? options.filename : undefined;
    if (bundle?.endsWith(".bundle.js")) whenDone(() => writeCodeCache(`dist/${bundle}`, this.createCachedData()));
  }
};
