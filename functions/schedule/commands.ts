// What `dumprank release` and `dumprank retry` do.
import { BadInput } from "../base/errors.ts";
import { quoteInput } from "../base/wording.ts";
import { advance } from "./advance.ts";
import { publish } from "./conclude.ts";
import { type Run, type RunState, resultsFolder } from "./history.ts";
import { MAX_TRIES, type Series } from "./series.ts";

/** Returns the run of `date`, or without a date the newest run in one of `states`. Throws if it is in another state. */
function selectRun({ name, history, services }: Series, date: string | undefined, ...states: RunState[]): Run {
  const run = history.runs.findLast((one) => (date === undefined ? states.includes(one.state) : one.date === date));
  if (run && states.includes(run.state)) return run;
  const problem = run
    ? `${name} ${run.date} is not ${states[0]}: its state is ${run.state}`
    : `${name} has no ${date === undefined ? `${states[0]} run` : `run of ${quoteInput(date)}`}`;
  throw new BadInput(`${problem}.\n\`dumprank history NAME --stack ${services.stack}\` lists its runs.`);
}

/** Publishes a result that was held back, and returns a line for the user. */
export async function release(series: Series, date: string | undefined): Promise<string> {
  const { name, latest, services } = series;
  const run = selectRun(series, date, "held");
  if (latest && latest.date > run.date) {
    throw new BadInput(
      `${name} ${run.date} is older than latest, ${latest.date}, which only moves forward.\nRead it where it is: ${series.addressOf(run)}`,
    );
  }
  if (!(await services.store.stat(`${resultsFolder(name, run.date)}summary.json`))) {
    throw new BadInput(`${series.addressOf(run)} holds no results any more.\nWait for the next dump.`);
  }
  await publish(series, run);
  return `${name} ${run.date} is now latest: ${series.addressOf(run)}`;
}

/** Gives a failed or waiting run a fresh set of tries, and returns a line for the user. */
export async function retry(series: Series, date: string | undefined): Promise<string> {
  const run = selectRun(series, date, "failed", "waiting");
  [run.state, run.triesLeft] = ["waiting", MAX_TRIES];
  await advance(series, { retry: true });
  return `${series.name}: ${run.date}, ${run.state}`;
}
