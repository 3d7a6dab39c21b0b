import { Worker } from "node:worker_threads";
import { assetPath } from "../../functions/base/assets.ts";
import { codeOf } from "../../functions/base/errors.ts";
import type { RunState } from "../../functions/pipeline/state.ts";
import type { TaskProgress } from "../../functions/pipeline/step.ts";
import type { Message } from "../../functions/steps/run.ts";
import type { Reply, WorkerSettings } from "./worker.ts";

/** A task that neither reads, writes nor ends a round for as long as a Lambda may run in all is taken to hang. */
const SILENT_MINUTES = 15;

interface WorkerSlot {
  worker?: Worker;
  call?: { resolve(state: RunState): void; reject(error: Error): void };
  /** See functions/base/heartbeat.ts. */
  pulse: Int32Array;
  silentMinutes: number;
}

function answer(slot: WorkerSlot, outcome: RunState | Error): void {
  const { call } = slot;
  slot.call = undefined;
  if (outcome instanceof Error) call?.reject(outcome);
  else call?.resolve(outcome);
}

/** The next call starts a new thread in the seat. The errors have the names that Step Functions would give them. */
function vacate(slot: WorkerSlot, name: string, message: string): void {
  void slot.worker?.terminate();
  slot.worker = undefined;
  answer(slot, Object.assign(new Error(message), { name }));
}

function takePulse(slot: WorkerSlot): void {
  slot.silentMinutes = Atomics.exchange(slot.pulse, 0, 0) || !slot.call ? 0 : slot.silentMinutes + 1;
  if (slot.silentMinutes < SILENT_MINUTES) return;
  vacate(slot, "States.Timeout", `a worker thread gave no sign of life for ${SILENT_MINUTES} minutes`);
}

/** Calls steps on worker threads. It is given no more calls at once than it has threads: the Maps see to that. */
export class WorkerPool {
  private readonly seats: WorkerSlot[];
  /** Its ticks are counted, not the clock's minutes, so a machine that slept has no hung threads. */
  private readonly watch = setInterval(() => this.seats.forEach(takePulse), 60_000).unref();
  private closed = false;

  constructor(
    private readonly setting: WorkerSettings,
    private readonly onNews: (news: TaskProgress) => void,
  ) {
    const slot = (): WorkerSlot => ({ pulse: new Int32Array(new SharedArrayBuffer(4)), silentMinutes: 0 });
    this.seats = Array.from({ length: setting.capacity.concurrency }, slot);
  }

  /** Starts threads ahead of their first task. */
  warm(threads: number): void {
    for (const slot of this.seats.slice(0, threads)) slot.worker ??= this.start(slot);
  }

  call(message: Message): Promise<RunState> {
    // A shard goes back to the thread that may still hold its links.
    const usual = message.step === "map" ? this.seats[(message.state.task ?? 0) % this.seats.length] : undefined;
    const slot = usual && !usual.call ? usual : this.seats.find(({ call }) => !call);
    return new Promise((resolve, reject) => {
      if (!slot || this.closed) throw new Error("no thread is free");
      slot.worker ??= this.start(slot);
      slot.worker.postMessage(message);
      slot.call = { resolve, reject };
      slot.silentMinutes = 0;
    });
  }

  /** Ends all threads, and with them any call under way. */
  async close(): Promise<void> {
    this.closed = true;
    clearInterval(this.watch);
    await Promise.all(this.seats.map(({ worker }) => worker?.terminate()));
  }

  private start(slot: WorkerSlot): Worker {
    const workerData = { ...this.setting, pulse: slot.pulse };
    const worker = new Worker(assetPath("worker.js"), { workerData, execArgv: [] });
    function died(name: string, message: string): void {
      if (slot.worker === worker) vacate(slot, name, message);
    }
    worker.on("message", (reply: Reply) => {
      if (slot.worker !== worker) return;
      if ("news" in reply) this.onNews(reply.news);
      else answer(slot, "state" in reply ? reply.state : Object.assign(new Error(), reply.error));
    });
    worker.on("error", (error) =>
      died(codeOf(error) === "ERR_WORKER_OUT_OF_MEMORY" ? "Runtime.OutOfMemory" : "Runtime.ExitError", error.message),
    );
    worker.on("exit", (code) => died("Runtime.ExitError", `a worker thread ended with status ${code}`));
    return worker;
  }
}
