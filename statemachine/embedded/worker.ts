// The script of a worker thread. It runs one task at a time, as a Lambda does on a stack.

import { parentPort } from "node:worker_threads";
import { messageOf } from "../../functions/base/errors.ts";
import { heartbeat } from "../../functions/base/heartbeat.ts";
import type { Capacity } from "../../functions/pipeline/sizing.ts";
import type { ExecutionState, Message } from "../../functions/pipeline/state.ts";
import type { StepContext, TaskProgress } from "../../functions/pipeline/step.ts";
import { runStep } from "../../functions/steps/run.ts";
import { FolderStore } from "../../functions/store/folder.ts";
import { collectGarbage } from "./garbage.ts";

/** A thread's first message. All later ones are tasks. */
export interface WorkerSettings {
  folder: string;
  capacity: Capacity;
  /** Whether `map` keeps a shard's links in memory between rounds. */
  keepLinks: boolean;
}

export type Reply =
  { state: ExecutionState } | { error: { name: string; message: string } } | { progress: TaskProgress };

const PROGRESS_EVERY_MS = 100;

let lastReport = 0;
let written = 0;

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

async function runTask(message: Message, context: StepContext): Promise<void> {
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
  setImmediate(() => collectGarbage(context));
}

let context: StepContext;

parentPort?.on("message", (message: WorkerSettings | Message) => {
  if ("step" in message) return runTask(message, context);
  context = {
    store: new FolderStore(message.folder),
    capacity: message.capacity,
    timeLeft: () => Infinity,
    onProgress: reportProgress,
    blockCache: message.keepLinks ? new Map() : undefined,
  };
});
