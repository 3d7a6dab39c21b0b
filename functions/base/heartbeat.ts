// Lets the worker pool tell a busy task from one that hangs. A task signals whenever it reads or writes. A timer could
// not do this, because a task may never yield to its event loop.

import { workerData } from "node:worker_threads";

/** A flag in shared memory. The pool that started this thread checks and clears it at intervals. */
const heartbeatFlag: Int32Array = workerData?.heartbeatFlag ?? new Int32Array(1);

/** Signals that this thread's task is making progress. */
export function heartbeat(): void {
  Atomics.store(heartbeatFlag, 0, 1);
}
