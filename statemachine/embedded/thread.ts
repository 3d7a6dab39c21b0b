// Starts the pool's threads. The command's launcher uses this file too, before it loads anything else.
import type { Worker } from "node:worker_threads";

/** A thread that runs worker.ts. It waits for its `WorkerSettings`, and then for tasks. */
export interface Thread {
  worker: Worker;
  /** The flag that the thread sets to show that it is alive. See functions/base/heartbeat.ts. */
  heartbeatFlag: Int32Array;
}

/** The launcher and the command are bundled apart, so they share no variable but a global one. */
const shared = globalThis as { dumprankEarlyThread?: Thread };

function startThread(script: string): Thread {
  const heartbeatFlag = new Int32Array(new SharedArrayBuffer(4));
  const { Worker } = process.getBuiltinModule("node:worker_threads");
  return { worker: new Worker(script, { workerData: { heartbeatFlag }, execArgv: [] }), heartbeatFlag };
}

/** Starts a thread for a pool that does not exist yet. If no pool takes it, it does not keep the process alive. */
export function startEarlyThread(script: string): void {
  const thread = startThread(script);
  shared.dumprankEarlyThread = thread;
  thread.worker.unref();
  // If the thread fails before it is taken, the pool starts another, and reports why that one fails.
  thread.worker.on("error", () => {
    if (shared.dumprankEarlyThread === thread) shared.dumprankEarlyThread = undefined;
  });
}

/** Returns the thread that was started early, or else a new one. */
export function takeThread(script: string): Thread {
  const thread = shared.dumprankEarlyThread ?? startThread(script);
  shared.dumprankEarlyThread = undefined;
  thread.worker.ref();
  return thread;
}
