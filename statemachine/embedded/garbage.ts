// Frees a worker thread's typed arrays between tasks. They lie outside V8's heap, which stays so small that V8 seldom
// collects by itself.
import type { StepContext } from "../../functions/pipeline/step.ts";

/** A collection is forced once this many bytes of typed arrays have built up. */
const GARBAGE_BYTES = 48 * 2 ** 20;

let heldAfterCollecting = 0;
let collect = globalThis.gc;

/**
 * Returns V8's `gc`, which only a context that is made under a flag has. The flag is unset again, because a thread that
 * starts under it can use no code cache, not even Node's own. Another thread may unset it first, hence the loop.
 */
function exposeCollector(): NodeJS.GCFunction {
  const { setFlagsFromString } = process.getBuiltinModule("node:v8");
  for (;;) {
    setFlagsFromString("--expose-gc");
    const gc = process.getBuiltinModule("node:vm").runInNewContext("globalThis.gc");
    setFlagsFromString("--no-expose-gc");
    if (gc) return gc;
  }
}

export function collectGarbage({ blockCache }: StepContext): void {
  if (process.memoryUsage().arrayBuffers - heldAfterCollecting < GARBAGE_BYTES) return;
  collect ??= exposeCollector();
  collect();
  heldAfterCollecting = Number(blockCache?.get("bytes") ?? 0);
}
