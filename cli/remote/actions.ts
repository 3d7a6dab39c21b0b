// What the commands `status`, `fetch` and `cancel` do.
import { BadInput } from "../../functions/base/errors.ts";
import { type GivenRunOptions, parseRunOptions } from "../../functions/base/options.ts";
import { formatCount } from "../../functions/base/wording.ts";
import { readProgress } from "../../functions/pipeline/progress.ts";
import { EXECUTION_PREFIX } from "../../functions/schedule/settings.ts";
import { requireLocalOut } from "../../library/addresses.ts";
import { OutFolder } from "../../library/out/folder.ts";
import { readRanking } from "../../library/rank.ts";
import {
  describeExecution,
  type Execution,
  type ExecutionListing,
  listExecutions,
  stopExecution,
} from "../../library/remote/executions.ts";
import { failureOf, followExecution } from "../../library/remote/follow.ts";
import { type Stack, withStack } from "../../library/remote/stack.ts";
import { escapeControls, formatTable } from "../print.ts";
import { details, duration } from "../progress.ts";
import { watchRanking } from "../watch.ts";

const MAX_LISTED = 20;

type Flags = GivenRunOptions & { stack: string };

function executionRow({ name, status, started, stopped = new Date() }: ExecutionListing): string[] {
  const seconds = Math.max(0, stopped.getTime() - started.getTime()) / 1000;
  return [`${started.toISOString().slice(0, 19)}Z`, duration(seconds), status.toLowerCase(), name];
}

/** Says where an execution's results are, why it failed, or how far it has come. */
async function statusText(stack: Stack, execution: Execution): Promise<string> {
  if (execution.status === "SUCCEEDED") return `Results: s3://${stack.store.bucket}/${execution.results}`;
  if (execution.status !== "RUNNING") return failureOf(execution).message;
  const progress = await readProgress(stack.store, execution.run);
  return [`At the step ${progress.step}`, ...details(progress, 0)].join(", ");
}

/** Prints the state of the named execution, or lists the newest executions. */
export function status(name: string | undefined, flags: Flags): Promise<void> {
  return withStack(flags.stack, async (stack) => {
    const execution = name === undefined ? undefined : await describeExecution(stack, name);
    const listed = execution ? [execution] : await listExecutions(stack, MAX_LISTED);
    process.stdout.write(formatTable([["started", "time", "status", "execution"], ...listed.map(executionRow)]));
    if (execution)
      process.stdout.write(`${(await statusText(stack, execution)).split("\n").map(escapeControls).join("\n")}\n`);
  });
}

async function findNewest(stack: Stack): Promise<string> {
  const [execution] = await listExecutions(stack, 1);
  if (execution) return execution.name;
  throw new BadInput(
    `the stack ${stack.name} has no execution.\nStart one with \`dumprank rank --stack ${stack.name}\`.`,
  );
}

/** Waits for the named execution, or else the newest, and downloads its results into `--out`. */
export function fetch(given: string | undefined, flags: Flags): Promise<void> {
  const { out: folder, top } = parseRunOptions(flags);
  requireLocalOut(folder);
  return watchRanking(flags.stack, (listeners) =>
    withStack(flags.stack, async (stack) => {
      const name = given === undefined ? await findNewest(stack) : (await describeExecution(stack, given)).name;
      const out = new OutFolder(folder);
      await out.claim(["ranks.tsv", "summary.json"]);
      let installed = false;
      try {
        listeners.onStack?.({ execution: name, how: "Joined" });
        out.install(await followExecution(stack, name, out, listeners));
        installed = true;
      } finally {
        out.release(installed);
      }
      return readRanking(folder, top);
    }),
  );
}

async function findOnlyRunning(stack: Stack): Promise<string> {
  const running = await listExecutions(stack, MAX_LISTED, "RUNNING");
  if (running.length === 1) return running[0].name;
  throw new BadInput(
    `the stack ${stack.name} is running ${formatCount(running.length, "execution")}.\n` +
      (running.length > 0
        ? `Name one of ${running.map(({ name }) => name).join(", ")}.`
        : "There is nothing to cancel."),
  );
}

/** Stops the named execution, or else the only one that is running. */
export function cancel(given: string | undefined, flags: Flags): Promise<void> {
  return withStack(flags.stack, async (stack) => {
    const { name, status } = await describeExecution(stack, given ?? (await findOnlyRunning(stack)));
    if (status !== "RUNNING") {
      throw new BadInput(
        `the execution ${name} has already ended as ${status.toLowerCase()}.\nThere is nothing to cancel.`,
      );
    }
    await stopExecution(stack, name);
    const command = name.startsWith(EXECUTION_PREFIX) ? "dumprank retry" : "The same command";
    process.stderr.write(`Cancelled ${name}. ${command} goes on from its last finished task.\n`);
  });
}
