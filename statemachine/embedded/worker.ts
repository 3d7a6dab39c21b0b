// A worker thread: what a Lambda is to the stack.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { parentPort, workerData } from "node:worker_threads";
import { messageOf } from "../../functions/base/errors.ts";
import { heartbeat } from "../../functions/base/heartbeat.ts";
import type { RunState } from "../../functions/pipeline/state.ts";
import type { Capacity, StepContext, TaskProgress } from "../../functions/pipeline/step.ts";
import { type Message, runStep } from "../../functions/steps/run.ts";
import { FolderStore } from "../../functions/store/folder.ts";

export interface WorkerSettings {
  folder: string;
  capacity: Capacity;
  /** Keep a shard's links in memory between rounds. */
  keepLinks: boolean;
}

export type Reply = { state: RunState } | { error: { name: string; message: string } } | { news: TaskProgress };

/** A finished task's arrays are freed only by a collection, which so small a heap seldom calls for by itself. */
const GARBAGE_BYTES = 48 * 2 ** 20;
const NEWS_EVERY_MS = 100;

const { folder, capacity, keepLinks } = workerData as WorkerSettings;
let lastNews = 0;
let written = 0;
let heldAfterCollecting = 0;
let collect: (() => void) | undefined;

function reply(message: Reply): void {
  parentPort?.postMessage(message);
}

function tell(news: TaskProgress): void {
  heartbeat();
  if ("written" in news) written += news.written;
  if (performance.now() - lastNews < NEWS_EVERY_MS) return;
  lastNews = performance.now();
  reply({ news: "written" in news ? { written } : news });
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
  onProgress: tell,
  blockCache: keepLinks ? new Map() : undefined,
};

parentPort?.on("message", async (message: Message) => {
  if (message.step === "sort" || message.step === "diagnose") context.blockCache?.clear();
  // A task that waits for something that can no longer happen then ends the thread, as it would end a Lambda.
  parentPort?.unref();
  try {
    reply({ state: await runStep(message, context) });
  } catch (error) {
    reply({ error: { name: error instanceof Error ? error.name : "Error", message: messageOf(error) } });
  }
  parentPort?.ref();
  setImmediate(collectGarbage);
});
