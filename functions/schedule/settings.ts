// What the schedule's construct, its function and its commands agree on.
import type { GivenOptions } from "../base/options.ts";

export const SCHEDULE_FOLDERS = { incoming: "incoming/", ranks: "ranks/", history: "history/" } as const;

/** The keys of a stack's outputs contain these names. */
export const SCHEDULE_OUTPUTS = { function: "ScheduleFunction", topic: "NewsTopic" } as const;

/** Starts the name of every execution that the schedule starts, so that only their ends call its function. */
export const EXECUTION_PREFIX = "scheduled-";

/** Each check gives the number of wikis whose newest result is too old. */
export const STALE_METRIC = "StaleWikis";

/** In the function's environment, as JSON. */
export interface Settings {
  wikis: readonly string[];
  /** For the wikis' rankings. */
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

/** What a command asks of the function. */
export type ScheduleCommand = { order: "check" } | { order: "release" | "retry"; name: string; date?: string };

/** A refusal is no failure of the function's, which would raise an alarm. */
export type Answer = { said: string[] } | { refused: string };
