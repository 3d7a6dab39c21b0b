// The schedule's interface to the outside world. functions/lambda/schedule-handler.ts implements it on AWS.
import type { MirrorSettings } from "../dumps/mirror.ts";
import type { RunRequest } from "../pipeline/state.ts";
import type { Store } from "../store/store.ts";
import type { Notice } from "./history.ts";
import type { ScheduleSettings } from "./settings.ts";

/** An execution's status and error, as Step Functions reports them. */
export interface ExecutionOutcome {
  status: string;
  error?: string;
  cause?: string;
}

export interface Services {
  store: Store;
  /** The names of the bucket and the stack, for addresses and messages. */
  bucket: string;
  stack: string;
  settings: ScheduleSettings;
  mirror: MirrorSettings;
  /** Starts an execution, unless one of that name exists. */
  start(execution: string, request: RunRequest): Promise<void>;
  /** Returns undefined if there is no such execution. */
  outcomeOf(execution: string): Promise<ExecutionOutcome | undefined>;
  /** Publishes a notice about the series `name`. */
  send(name: string, notice: Notice): Promise<void>;
  /** Reports the number of stale wikis as a metric. */
  measureStale(wikis: number): void;
  now(): Date;
  /** The milliseconds until the invocation times out. */
  timeLeft(): number;
}
