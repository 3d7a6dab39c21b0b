// Derives an embedded run's progress from the calls that go to the worker threads, and from their answers.
import type { Progress } from "../../functions/base/progress.ts";
import type { ExecutionState, Message } from "../../functions/pipeline/state.ts";
import type { TaskProgress } from "../../functions/pipeline/step.ts";
import { STEPS } from "../../functions/pipeline/step-table.ts";

export class ProgressTracker {
  private progress: Progress = { step: "survey", done: 0, total: 1 };
  private inputBytes: number | undefined;

  constructor(private readonly onProgress: (progress: Progress) => void) {}

  onCall({ step, state }: Message): void {
    // `note` and `locate` run briefly between the calls of other steps, and would reset the display.
    if (step === this.progress.step || step === "note" || step === "locate") return;
    const followsRound = STEPS[step].scope === "round" && "round" in state && state.round > 1;
    this.progress = {
      step,
      done: 0,
      total: "count" in state ? state.count : 1,
      bytes: step === "parse" ? this.inputBytes : undefined,
      round: followsRound ? this.progress.round : undefined,
      errorBound: followsRound ? this.progress.errorBound : undefined,
    };
    this.onProgress(this.progress);
  }

  onAnswer({ step }: Message, state: ExecutionState): void {
    if ("inputBytes" in state) this.inputBytes = state.inputBytes;
    if (step !== this.progress.step) return;
    const round = "errorBound" in state ? { round: state.round - 1, errorBound: state.errorBound } : {};
    this.update({ done: Math.min(this.progress.total, this.progress.done + 1), ...round });
  }

  onTaskProgress(progress: TaskProgress): void {
    this.update("written" in progress ? { bytes: (this.progress.bytes ?? 0) + progress.written } : progress);
  }

  private update(change: Partial<Progress>): void {
    this.progress = { ...this.progress, ...change };
    this.onProgress(this.progress);
  }
}
