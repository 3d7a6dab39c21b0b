// Shows progress on standard error: one line that is drawn again on a terminal, and plain lines in a log.

import type { Progress } from "../functions/base/progress.ts";
import { groupDigits, formatBytes as size } from "../functions/base/wording.ts";
import { isStepName, PHASES, STEPS } from "../functions/pipeline/step-table.ts";

export { size };

const TERMINAL_EVERY_MS = 100;
const LOG_EVERY_MS = 10_000;

/** Formats a time, as in "3 min". */
export function duration(seconds: number): string {
  const whole = Math.ceil(seconds);
  if (whole < 100) return `${whole} s`;
  return whole < 6000 ? `${Math.round(whole / 60)} min` : `${(whole / 3600).toFixed(1)} h`;
}

/**
 * Returns the facts to show after the heading. The step has been watched for `seconds`, in which `since` tasks
 * finished.
 */
export function details(
  { step, done, total, bytes, round, errorBound }: Progress,
  seconds: number,
  since = done,
): string[] {
  if (round !== undefined) return [`round ${round}`, `error at most ${errorBound?.toExponential(1)}`];
  if (step === "unpack" && bytes) return [`${size(bytes)} unpacked`, `${size(bytes / seconds)}/s`];
  if (step === "join" && bytes) {
    const tasks = total > 1 ? [`${groupDigits(done)} of ${groupDigits(total)} tasks done`] : [];
    return [`${size(bytes)} of SQL parsed`, `${size(bytes / seconds)}/s`, ...tasks];
  }
  if (total === 1 || done === 0 || (isStepName(step) && STEPS[step].scope === "round")) return [];
  const tasks =
    step === "parse"
      ? `${Math.floor((100 * done) / total)}% of ${size(bytes ?? 0)}`
      : `${step} ${groupDigits(done)} of ${groupDigits(total)}`;
  if (since === 0 || seconds === 0) return [tasks];
  const rate = bytes ? [`${size((bytes * since) / total / seconds)}/s`] : [];
  return [tasks, ...rate, `${duration(((total - done) * seconds) / since)} left`];
}

export class ProgressDisplay {
  private label = "";
  private step: { name: string; start: number; done: number } = { name: "", start: 0, done: 0 };
  private drawn = 0;

  constructor(private readonly stream: NodeJS.WriteStream = process.stderr) {}

  show(progress: Progress): void {
    const now = performance.now();
    if (progress.step !== this.step.name) this.step = { name: progress.step, start: now, done: progress.done };
    const phase = isStepName(progress.step) ? STEPS[progress.step].phase : undefined;
    // Most failures end in an error message a moment later, which needs no heading before it.
    if (!phase || phase === "recover") return;
    this.say(PHASES[phase], details(progress, (now - this.step.start) / 1000, progress.done - this.step.done));
  }

  /** Shows a heading with its facts. It also serves for work outside the pipeline, such as a download. */
  say(label: string, facts: readonly string[]): void {
    const terminal = this.stream.isTTY && process.env.TERM !== "dumb";
    const now = performance.now();
    if (label === this.label && now - this.drawn < (terminal ? TERMINAL_EVERY_MS : LOG_EVERY_MS)) return;
    [this.label, this.drawn] = [label, now];
    const line = facts.length > 0 ? `${label}: ${facts.join(", ")}` : label;
    this.stream.write(terminal ? `\r\x1b[K${line.slice(0, (this.stream.columns || 80) - 1)}` : `${line}\n`);
  }

  /** Writes a line that stays on the screen. */
  print(line: string): void {
    this.clear();
    this.stream.write(`${line}\n`);
  }

  clear(): void {
    if (this.stream.isTTY && process.env.TERM !== "dumb" && this.label) this.stream.write("\r\x1b[K");
    this.label = "";
  }
}
