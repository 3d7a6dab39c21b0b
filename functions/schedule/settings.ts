// The names and types that the schedule's CDK construct, its Lambda function and its commands share.
import type { GivenOptions } from "../base/options.ts";

export const SCHEDULE_FOLDERS = { incoming: "incoming/", ranks: "ranks/", history: "history/" } as const;

/** The keys of a stack's outputs contain these names. */
export const SCHEDULE_OUTPUTS = { function: "ScheduleFunction", topic: "NewsTopic" } as const;

/** The prefix of the schedule's executions. Only the end of an execution with this prefix invokes its function. */
export const EXECUTION_PREFIX = "scheduled-";

/** The name, among the wikis, of the series that ranks all Wikipedias as one graph. Its source is `wiki:all`. */
export const ALL_WIKIPEDIAS = "all";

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

/**
 * Returns the options for one wiki's series, or for `all`. The two kinds share one setting, and each leaves out what
 * applies only to the other.
 */
export function optionsOfSeries(
  name: string,
  { wikis, options }: Pick<ScheduleSettings, "wikis" | "options">,
): GivenOptions {
  const isMixed = !options.byItem && wikis.length > 1 && wikis.includes(ALL_WIKIPEDIAS);
  if (name === ALL_WIKIPEDIAS) {
    const { format, from, personalize, ...rest } = options;
    return { ...rest, ...(isMixed ? {} : { from, personalize }), byItem: true };
  }
  if (!isMixed) return options;
  const { labels, ...rest } = options;
  const exports = String(options.export ?? "")
    .split(",")
    .filter((one) => one && one.trim() !== "sitelinks");
  return { ...rest, export: exports.length > 0 ? exports.join(",") : undefined };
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
