// Calls steps on worker threads, and replaces a thread that dies or hangs.
import { assetPath } from "../../functions/base/assets.ts";
import { codeOf } from "../../functions/base/errors.ts";
import type { ExecutionState, Message } from "../../functions/pipeline/state.ts";
import type { TaskProgress } from "../../functions/pipeline/step.ts";
import { type Thread, takeThread } from "./thread.ts";
import type { Reply, WorkerSettings } from "./worker.ts";

/**
 * A task counts as hung once it has not read, written or finished a round for this long, which is a Lambda's time
 * limit.
 */
const MAX_SILENT_MINUTES = 15;

/** The place of one thread in the pool. The thread is started on demand. */
interface WorkerSlot {
  thread?: Thread;
  call?: { resolve(state: ExecutionState): void; reject(error: Error): void };
  silentMinutes: number;
}

function finishCall(slot: WorkerSlot, outcome: ExecutionState | Error): void {
  const { call } = slot;
  slot.call = undefined;
  if (outcome instanceof Error) call?.reject(outcome);
  else call?.resolve(outcome);
}

/** Ends a slot's thread, and fails its call with an error that has the name which Step Functions would give it. */
function discardWorker(slot: WorkerSlot, name: string, message: string): void {
  void slot.thread?.worker.terminate();
  slot.thread = undefined;
  finishCall(slot, Object.assign(new Error(message), { name }));
}

function checkHeartbeat(slot: WorkerSlot): void {
  if (!slot.thread) return;
  slot.silentMinutes = Atomics.exchange(slot.thread.heartbeatFlag, 0, 0) || !slot.call ? 0 : slot.silentMinutes + 1;
  if (slot.silentMinutes < MAX_SILENT_MINUTES) return;
  discardWorker(slot, "States.Timeout", `a worker thread gave no sign of life for ${MAX_SILENT_MINUTES} minutes`);
}

/** The pool has no queue. The Maps' concurrency ensures that it never gets more calls at once than it has threads. */
export class WorkerPool {
  private readonly slots: WorkerSlot[];
  /**
   * Silence is counted in this timer's ticks and not by the clock, so the threads of a machine that slept are not
   * hung.
   */
  private readonly watchdog = setInterval(() => this.slots.forEach(checkHeartbeat), 60_000).unref();
  private closed = false;

  constructor(
    private readonly settings: WorkerSettings,
    private readonly onProgress: (progress: TaskProgress) => void,
  ) {
    this.slots = Array.from({ length: settings.capacity.concurrency }, () => ({ silentMinutes: 0 }));
  }

  /** Starts threads ahead of their first task. */
  warm(threads: number): void {
    if (this.closed) return;
    for (const slot of this.slots.slice(0, threads)) slot.thread ??= this.start(slot);
  }

  /** Ends the idle threads, which frees their memory. New ones start on demand. */
  async retireIdle(): Promise<void> {
    const retiring = this.slots.map((slot) => {
      if (slot.call) return undefined;
      const { thread } = slot;
      slot.thread = undefined;
      return thread?.worker.terminate();
    });
    await Promise.all(retiring);
  }

  call(message: Message): Promise<ExecutionState> {
    // A shard goes back to the thread that may still hold its links. No thread is started for that.
    const started = this.slots.filter(({ thread }) => thread);
    const preferred = message.step === "map" ? started[message.state.task % started.length] : undefined;
    const slot = preferred && !preferred.call ? preferred : this.slots.find(({ call }) => !call);
    return new Promise((resolve, reject) => {
      if (!slot || this.closed) throw new Error("no thread is free");
      slot.thread ??= this.start(slot);
      slot.thread.worker.postMessage(message);
      slot.call = { resolve, reject };
      slot.silentMinutes = 0;
    });
  }

  /** Ends all threads, and with them any call under way. */
  async close(): Promise<void> {
    this.closed = true;
    clearInterval(this.watchdog);
    await Promise.all(this.slots.map(({ thread }) => thread?.worker.terminate()));
  }

  private start(slot: WorkerSlot): Thread {
    const thread = takeThread(assetPath("worker.cjs"));
    const { worker } = thread;
    worker.postMessage(this.settings);
    function died(name: string, message: string): void {
      if (slot.thread === thread) discardWorker(slot, name, message);
    }
    worker.on("message", (reply: Reply) => {
      if (slot.thread !== thread) return;
      if ("progress" in reply) this.onProgress(reply.progress);
      else finishCall(slot, "state" in reply ? reply.state : Object.assign(new Error(), reply.error));
    });
    worker.on("error", (error) =>
      died(codeOf(error) === "ERR_WORKER_OUT_OF_MEMORY" ? "Runtime.OutOfMemory" : "Runtime.ExitError", error.message),
    );
    worker.on("exit", (code) => died("Runtime.ExitError", `a worker thread ended with status ${code}`));
    return thread;
  }
}
