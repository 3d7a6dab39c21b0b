// The script of a worker thread. It runs one task at a time, as a Lambda does on a stack.

import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { parentPort, workerData } from "node:worker_threads";
import { messageOf } from "../../functions/base/errors.ts";
import { heartbeat } from "../../functions/base/heartbeat.ts";
import type { Capacity } from "../../functions/pipeline/sizing.ts";
import type { ExecutionState, Message } from "../../functions/pipeline/state.ts";
import type { StepContext, TaskProgress } from "../../functions/pipeline/step.ts";
import { runStep } from "../../functions/steps/run.ts";
import { FolderStore } from "../../functions/store/folder.ts";

export interface WorkerSettings {
  folder: string;
  capacity: Capacity;
  /** Whether `map` keeps a shard's links in memory between rounds. */
  keepLinks: boolean;
}

export type Reply =
  { state: ExecutionState } | { error: { name: string; message: string } } | { progress: TaskProgress };

/**
 * A garbage collection is forced once this many bytes of typed arrays have built up. They lie outside V8's heap, which
 * stays so small that V8 seldom collects by itself.
 */
const GARBAGE_BYTES = 48 * 2 ** 20;
const PROGRESS_EVERY_MS = 100;

const { folder, capacity, keepLinks } = workerData as WorkerSettings;
let lastReport = 0;
let written = 0;
let heldAfterCollecting = 0;
let collect: (() => void) | undefined;

function reply(message: Reply): void {
  parentPort?.postMessage(message);
}

function reportProgress(progress: TaskProgress): void {
  heartbeat();
  if ("written" in progress) written += progress.written;
  if (performance.now() - lastReport < PROGRESS_EVERY_MS) return;
  lastReport = performance.now();
  reply({ progress: "written" in progress ? { written } : progress });
  written = 0;
}

function collectGarbage(): void {
  if (process.memoryUsage().arrayBuffers - heldAfterCollecting < GARBAGE_BYTES) return;
  if (!collect) setFlagsFromString("--expose-gc");
  collect ??= runInNewContext("gc") as () => void;
  collect();
  heldAfterCollecting = Number(context.blockCache?.get("bytes") ?? 0);
}

const context: StepContext = {
  store: new FolderStore(folder),
  capacity,
  timeLeft: () => Infinity,
  onProgress: reportProgress,
  blockCache: keepLinks ? new Map() : undefined,
};

parentPort?.on("message", async (message: Message) => {
  if (message.step === "sort" || message.step === "diagnose") context.blockCache?.clear();
  // While the port is unreferenced, a task that awaits a promise that can never settle ends the thread instead of
  // hanging. A Lambda behaves in the same way.
  parentPort?.unref();
  try {
    reply({ state: await runStep(message, context) });
  } catch (error) {
    reply({ error: { name: error instanceof Error ? error.name : "Error", message: messageOf(error) } });
  }
  parentPort?.ref();
  setImmediate(collectGarbage);
});
