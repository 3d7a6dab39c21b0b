import { BadInput } from "../../functions/base/errors.ts";
import { type GivenRunOptions, parseRunOptions } from "../../functions/base/options.ts";
import { counted } from "../../functions/base/wording.ts";
import { readProgress } from "../../functions/pipeline/progress.ts";
import { EXECUTION_PREFIX } from "../../functions/schedule/settings.ts";
import { requireLocalOut } from "../../library/addresses.ts";
import { OutFolder } from "../../library/out/folder.ts";
import { readRanking } from "../../library/rank.ts";
import { describe, type Execution, type Listed, list, stop } from "../../library/remote/executions.ts";
import { failureOf, follow } from "../../library/remote/follow.ts";
import { type Stack, withStack } from "../../library/remote/stack.ts";
import { shown, table } from "../print.ts";
import { details, duration } from "../progress.ts";
import { watch } from "../watch.ts";

const MOST_LISTED = 20;

type Flags = GivenRunOptions & { stack: string };

function rowOf({ name, status, started, stopped = new Date() }: Listed): string[] {
  const seconds = Math.max(0, stopped.getTime() - started.getTime()) / 1000;
  return [`${started.toISOString().slice(0, 19)}Z`, duration(seconds), status.toLowerCase(), name];
}

async function outcomeOf(stack: Stack, execution: Execution): Promise<string> {
  if (execution.status === "SUCCEEDED") return `Results: s3://${stack.store.bucket}/${execution.results}`;
  if (execution.status !== "RUNNING") return failureOf(execution).message;
  const progress = await readProgress(stack.store, execution.run);
  return [`At the step ${progress.step}`, ...details(progress, 0)].join(", ");
}

export function status(name: string | undefined, flags: Flags): Promise<void> {
  return withStack(flags.stack, async (stack) => {
    const execution = name === undefined ? undefined : await describe(stack, name);
    const listed = execution ? [execution] : await list(stack, MOST_LISTED);
    process.stdout.write(table([["started", "time", "status", "execution"], ...listed.map(rowOf)]));
    if (execution) process.stdout.write(`${(await outcomeOf(stack, execution)).split("\n").map(shown).join("\n")}\n`);
  });
}

async function newest(stack: Stack): Promise<string> {
  const [execution] = await list(stack, 1);
  if (execution) return execution.name;
  throw new BadInput(
    `the stack ${stack.name} has no execution.\nStart one with \`dumprank rank --stack ${stack.name}\`.`,
  );
}

export function fetch(given: string | undefined, flags: Flags): Promise<void> {
  const { out: folder, top } = parseRunOptions(flags);
  requireLocalOut(folder);
  return watch(flags.stack, (watcher) =>
    withStack(flags.stack, async (stack) => {
      const name = given === undefined ? await newest(stack) : (await describe(stack, given)).name;
      const out = new OutFolder(folder);
      await out.claim(["ranks.tsv", "summary.json"]);
      let installed = false;
      try {
        watcher.onStack?.({ execution: name, how: "Joined" });
        out.install(await follow(stack, name, out, watcher));
        installed = true;
      } finally {
        out.release(installed);
      }
      return readRanking(folder, top);
    }),
  );
}

async function onlyRunning(stack: Stack): Promise<string> {
  const running = await list(stack, MOST_LISTED, "RUNNING");
  if (running.length === 1) return running[0].name;
  throw new BadInput(
    `the stack ${stack.name} is running ${counted(running.length, "execution")}.\n` +
      (running.length > 0
        ? `Name one of ${running.map(({ name }) => name).join(", ")}.`
        : "There is nothing to cancel."),
  );
}

export function cancel(given: string | undefined, flags: Flags): Promise<void> {
  return withStack(flags.stack, async (stack) => {
    const { name, status } = await describe(stack, given ?? (await onlyRunning(stack)));
    if (status !== "RUNNING") {
      throw new BadInput(
        `the execution ${name} has already ended as ${status.toLowerCase()}.\nThere is nothing to cancel.`,
      );
    }
    await stop(stack, name);
    const command = name.startsWith(EXECUTION_PREFIX) ? "dumprank retry" : "The same command";
    process.stderr.write(`Cancelled ${name}. ${command} goes on from its last finished task.\n`);
  });
}
