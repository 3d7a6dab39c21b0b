// Injects faults into a run in this process, both into the calls of steps and into their requests to the store. A
// fault schedule is the seeded choice of which calls are struck by which fault. It has nothing to do with a stack's
// schedule of dumps.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { STEPS } from "../../functions/pipeline/step-table.ts";
import { runStep } from "../../functions/steps/run.ts";
import { dice } from "./samples.ts";

export const failure = (name, message = "injected") => Object.assign(new Error(message), { name });

export const taskOf = ({ step, state }) => `${step}/${state.round ?? 1}/${state.task ?? 0}`;

async function whole(body) {
  const chunks = [];
  for await (const chunk of body instanceof Uint8Array ? [body] : body) chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks);
}

/** A store whose every request, and every chunk of a stream or a listing, goes through `around(request, method, args)`. */
export function intercepted(store, around) {
  const plain = (method) => [method, (...args) => around(() => store[method](...args), method, args)];
  const streamed = (method) => [
    method,
    async function* (...args) {
      const items = store[method](...args)[Symbol.asyncIterator]();
      try {
        for (;;) {
          const { done, value } = await around(() => items.next(), method, args);
          if (done) return;
          yield value;
        }
      } finally {
        await items.return();
      }
    },
  ];
  return Object.fromEntries([
    ...["read", "write", "update", "copy", "concatenate", "stat", "delete"].map(plain),
    ...["stream", "list"].map(streamed),
  ]);
}

export function workFiles(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name).slice(folder.length + 1))
    .filter((key) => key.startsWith("work/") && !key.endsWith("unfinished"))
    .sort();
}

/** Each leaves a new file, as a published result may be another name of the old one. */
export const HARMS = {
  flipped(bytes, { below }) {
    bytes[below(bytes.length)] ^= 1 << below(8);
    return bytes;
  },
  "cut off": (bytes, { below }) => bytes.subarray(0, below(bytes.length)),
  emptied: () => "",
  deleted: () => undefined,
};

export function harm(path, how, chance) {
  const bytes = HARMS[how](readFileSync(path), chance);
  rmSync(path);
  if (bytes !== undefined) writeFileSync(path, bytes);
}

/** `run(overrides)` runs the task. `runWith(fault, method)` does so with a fault in one of its requests to the store. */
export const FAULTS = {
  "task fails": () => Promise.reject(failure("Lambda.ServiceException")),
  "task is throttled": () => Promise.reject(failure("Lambda.TooManyRequestsException")),
  "task fails on every try": ({ doom }) => doom(),
  "task's answer is lost": ({ run }) => run().then(() => Promise.reject(failure("Lambda.SdkClientException"))),
  "task runs twice in a row": ({ run }) => run().then(() => run()),
  "task runs twice at once": ({ run, abandon }) => {
    abandon(run());
    return run();
  },
  "task runs late": ({ run, later, abandon }) => {
    abandon(later().then(() => run()));
    return Promise.reject(failure("States.Timeout"));
  },
  "task runs out of memory": ({ runWith }) =>
    runWith(() => Promise.reject(new RangeError("Array buffer allocation failed"))),
  "task's deadline is near": ({ run }) => run({ timeLeft: () => 0 }),
  "request fails": ({ runWith }) => runWith(() => Promise.reject(failure("InternalError"))),
  "request's answer is lost": ({ runWith }) =>
    runWith((request) => request().then(() => Promise.reject(failure("TimeoutError")))),
  "request hangs, and goes on beside the retry": ({ runWith, later, abandon }) =>
    new Promise((resolve, reject) => {
      const hang = (request) => {
        reject(failure("Sandbox.Timedout"));
        return later().then(request);
      };
      abandon(runWith(hang).then(resolve, reject));
    }),
  "write fails, and leaves half a file": ({ runWith, store }) =>
    runWith(async (_, [key, body]) => {
      const bytes = await whole(body);
      if (key.startsWith("work/")) await store.write(key, bytes.subarray(0, bytes.length >> 1));
      throw failure("InternalError");
    }, "write"),
  "write succeeds, and leaves half a file": ({ runWith, store }) =>
    runWith(async (_, [key, body]) => {
      const bytes = await whole(body);
      await store.write(key, key.startsWith("work/") ? bytes.subarray(0, bytes.length >> 1) : bytes);
    }, "write"),
  "work file is damaged": ({ run, store, chance }) => {
    const key = chance.pick(workFiles(store.root));
    if (key) harm(join(store.root, key), chance.pick(Object.keys(HARMS)), chance);
    return run();
  },
};

const isFatal = (fault, step) => fault.includes("every try") || (fault.includes("memory") && !STEPS[step].shrinks);

export class FaultSchedule {
  /** What has struck so far, as `[fault, task]`. */
  struck = [];
  /** Something struck that no run can get past. */
  fatal = false;
  calls = 0;
  #tries = new Map();
  #doomed = new Set();
  #waiting = [];
  #abandoned = [];

  /** `requests` lists each task's requests in a run without faults. About `strength` of the calls are struck. */
  constructor(seed, requests, strength) {
    Object.assign(this, { seed, requests, strength });
  }

  call = (message, context) => {
    if (++this.calls > 100 * this.requests.size) throw failure("RunFailed", "the run goes round in circles");
    for (const { until, wake } of this.#waiting) if (until === this.calls) wake();
    const task = taskOf(message);
    if (this.#doomed.has(task)) return FAULTS["task fails"]();
    this.#tries.set(task, (this.#tries.get(task) ?? 0) + 1);
    const chance = dice(this.seed, task, this.#tries.get(task));
    // The steps that mend run seldom, so they are struck more often.
    const odds = ["note", "diagnose"].includes(message.step) ? 4 : this.requests.size / this.strength;
    if (chance.below(odds) > 0 || this.struck.length >= 2 * this.strength) return runStep(message, context);

    // Each cut makes a run four times as long, so a task runs out of memory only once.
    const spent = (fault) => fault.includes("memory") && this.struck.some(([earlier]) => earlier === fault);
    const rare = (fault) => isFatal(fault, message.step) && chance.below(3) > 0;
    const fault = chance.pick(Object.keys(FAULTS).filter((fault) => !spent(fault) && !rare(fault)));
    const timesOut = (some) => /late|hangs/.test(some);
    const tooSlow = timesOut(fault) && this.struck.some(([earlier, where]) => where === task && timesOut(earlier));
    this.fatal ||= isFatal(fault, message.step) || (tooSlow && !STEPS[message.step].shrinks);
    this.struck.push([fault, task]);
    const run = (overrides) => runStep(structuredClone(message), { ...context, ...overrides });
    return FAULTS[fault]({
      run,
      chance,
      store: context.store,
      runWith: (strike, only) => {
        const counts = (method) => !only || method === only;
        let left = chance.below(this.requests.get(task)?.filter(counts).length ?? (only ? 1 : 5));
        const around = (request, method, args) => (counts(method) && left-- === 0 ? strike(request, args) : request());
        return run({ store: intercepted(context.store, around) });
      },
      doom: () => {
        this.#doomed.add(task);
        return FAULTS["task fails"]();
      },
      later: () =>
        new Promise((wake) => this.#waiting.push({ until: this.calls + 1 + chance.below(2 ** chance.below(8)), wake })),
      // Nobody hears how such a call ends.
      abandon: (call) => this.#abandoned.push(call.catch(() => {})),
    });
  };

  /** Lets all that still hangs run to its end. */
  async drain() {
    for (const { wake } of this.#waiting) wake();
    await Promise.all(this.#abandoned);
  }
}
