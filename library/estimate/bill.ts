// Turns a step's work into time and dollars on a deployment.
import { sum } from "../../functions/base/arrays.ts";
import { functionOf, MIB_PER_VCPU, memoryOf, type Sizes } from "../../functions/lambda/sizes.ts";
import { STEPS, type StepName } from "../../functions/pipeline/step-table.ts";
import { DELAYS, PRICES, SPEEDS } from "./aws.ts";
import type { Plan } from "./plan.ts";
import { cpuSeconds } from "./rates.ts";
import type { Visits } from "./walk.ts";
import type { Work } from "./work.ts";

export interface Bill {
  invocations: number;
  transitions: number;
  /** Requests to S3, in its two price classes. */
  reads: number;
  writes: number;
  bytesRead: number;
  bytesWritten: number;
  gigabyteSeconds: number;
  /** Elapsed time, with tasks running in parallel. */
  seconds: number;
  dollars: number;
}

export interface StepBill extends Bill {
  step: StepName;
  longestTaskSeconds: number;
}

/** Bills a run's steps in their order, and remembers which functions they have warmed. */
export class Billing {
  private readonly warm = new Map<string, number>();

  constructor(
    private readonly plan: Plan,
    private readonly sizes: Sizes,
  ) {}

  /**
   * Bills one step. `works` describes its tasks in one pass, and a step of the sharded loop has a pass for each round.
   */
  of(step: StepName, works: readonly Work[], { invocations, transitions, maps }: Visits): StepBill {
    const tasks = sum(works.map((work) => work.tasks));
    const passes = invocations / tasks;
    const total = (count: (work: Work) => number): number =>
      passes * sum(works.map((work) => work.tasks * count(work)));
    const [reads, writes] = [total(({ reads }) => reads), total(({ writes }) => writes)].map(Math.round);
    const taskSeconds = total((work) => this.secondsOf(step, work, passes));
    const longest = works.reduce((max, work) => Math.max(max, this.secondsOf(step, work, passes)), 0);

    const concurrency = Math.min(tasks, this.sizes.concurrency);
    const coldStarts = this.coldStarts(step, concurrency);
    const invocationSeconds = taskSeconds / invocations + (DELAYS.transition * transitions) / invocations;
    const passSeconds = Math.max(
      Math.ceil(tasks / concurrency) * invocationSeconds,
      longest + (maps > 0 ? tasks / SPEEDS.items : 0),
    );
    const working = Math.max(passes * passSeconds, reads / SPEEDS.reads, writes / SPEEDS.writes);
    const gigabyteSeconds = ((taskSeconds + coldStarts * DELAYS.coldStart) * this.memoryOf(step)) / 1024;
    return {
      step,
      invocations,
      transitions,
      reads,
      writes,
      bytesRead: Math.round(total(({ bytesRead }) => bytesRead)),
      bytesWritten: Math.round(total(({ bytesWritten }) => bytesWritten)),
      gigabyteSeconds,
      seconds: working + maps * DELAYS.map + Math.sign(coldStarts) * DELAYS.coldStart,
      dollars:
        gigabyteSeconds * PRICES.gigabyteSecond +
        invocations * PRICES.invocation +
        transitions * PRICES.transition +
        reads * PRICES.read +
        writes * PRICES.write,
      longestTaskSeconds: longest,
    };
  }

  /** Returns the time of one of the tasks in `work`. */
  secondsOf(step: StepName, work: Work, passes: number): number {
    // `cpuSeconds` gives the time of a whole step, so this task's traffic is scaled up to all calls, and the time down.
    const calls = work.tasks * passes;
    const traffic = { bytesRead: work.bytesRead * calls, bytesWritten: work.bytesWritten * calls };
    const computing = work.rate ? cpuSeconds(work.rate, this.plan, traffic) / calls : 0;
    const cpu = work.effort * computing + (work.reads + work.writes) * DELAYS.requestCpu;
    // Only the solver runs on threads.
    const vCpus = Math.min(this.memoryOf(step) / MIB_PER_VCPU, step === "solve" ? Infinity : 1);
    return Math.max(cpu / vCpus, work.overlappedSeconds) + work.waitSeconds;
  }

  private memoryOf(step: StepName): number {
    return memoryOf(STEPS[step], this.sizes.memorySize);
  }

  private coldStarts(step: StepName, concurrency: number): number {
    const name = functionOf(STEPS[step]);
    const warm = this.warm.get(name) ?? 0;
    this.warm.set(name, Math.max(warm, concurrency));
    return Math.max(0, concurrency - warm);
  }
}
