// A task shows that it is alive as it reads and writes. It may never yield to its event loop, so a timer could not.
import { workerData } from "node:worker_threads";

/** Shared with the pool that started this thread, which clears it now and then. */
const pulse: Int32Array = workerData?.pulse ?? new Int32Array(1);

export function heartbeat(): void {
  Atomics.store(pulse, 0, 1);
}
