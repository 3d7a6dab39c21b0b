// The names and types that the schedule's CDK construct, its Lambda function and its commands share.
import type { GivenOptions } from "../base/options.ts";

export const SCHEDULE_FOLDERS = { incoming: "incoming/", ranks: "ranks/", history: "history/" } as const;

/** The keys of a stack's outputs contain these names. */
export const SCHEDULE_OUTPUTS = { function: "ScheduleFunction", topic: "NewsTopic" } as const;

/** The prefix of the schedule's executions. Only the end of an execution with this prefix invokes its function. */
export const EXECUTION_PREFIX = "scheduled-";

/** The metric in which each check reports how many wikis have a latest result that is too old. */
export const STALE_METRIC = "StaleWikis";

/** The construct's validated props (see infra/schedule-props.ts), passed as JSON in `DUMPRANK_SCHEDULE`. */
export interface ScheduleSettings {
  wikis: readonly string[];
  /** The options for ranking the wikis. Uploads are ranked with the defaults. */
  options: GivenOptions;
  keepResults: number;
  holdBelow: number;
  staleDays: number;
}

export interface ScheduleEnvironment {
  DUMPRANK_SCHEDULE: string;
  DUMPRANK_MACHINE: string;
  DUMPRANK_TOPIC: string;
}

/** The payload that a command sends to the function. Stacks that are already deployed depend on its field names. */
export type ScheduleCommand = { order: "check" } | { order: "release" | "retry"; name: string; date?: string };

/** The function's reply: lines to print, or why it refused. It does not throw a refusal, which would raise an alarm. */
export type ScheduleReply = { said: string[] } | { refused: string };
