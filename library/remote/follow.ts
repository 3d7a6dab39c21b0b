// Waits for an execution to end, and downloads its results.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pMap from "p-map";
import { BadInput, RunFailed } from "../../functions/base/errors.ts";
import type { Progress } from "../../functions/base/progress.ts";
import { readProgress } from "../../functions/pipeline/progress.ts";
import { FolderStore } from "../../functions/store/folder.ts";
import { listResultFiles, type OutFolder } from "../out/folder.ts";
import type { StackEvent } from "./events.ts";
import { describeKnownExecution, type Execution } from "./executions.ts";
import type { Stack } from "./stack.ts";

const STAGING = "downloaded/";

export interface Listeners {
  onProgress?(progress: Progress): void;
  onStack?(event: StackEvent): void;
  signal?: AbortSignal;
}

/** The polling interval after an execution has run this long. It grows because each poll lists the run's work files. */
function pollInterval(elapsedMs: number): number {
  return Math.min(10_000, Math.max(500, elapsedMs / 20));
}

async function waitForEnd(stack: Stack, name: string, { onProgress, signal }: Listeners): Promise<Execution> {
  for (;;) {
    const execution = await describeKnownExecution(stack, name);
    if (execution.status !== "RUNNING") return execution;
    if (onProgress) onProgress(await readProgress(stack.store, execution.run));
    await sleep(pollInterval(Date.now() - execution.started.getTime()), undefined, { signal });
  }
}

/** Returns the error for an execution that did not succeed. The pipeline's own messages are passed on unchanged. */
export function failureOf({ name, status, error, cause = "" }: Execution): Error {
  if (error === "BadInput") return new BadInput(cause);
  if (error === "RunFailed") return new RunFailed(cause);
  const what =
    status === "ABORTED" ? "was cancelled" : `ended as ${status}: ${[error, cause].filter(Boolean).join(": ")}`;
  return new RunFailed(
    `the execution ${name} ${what}.\nRun the same command again to go on from the last finished task.`,
  );
}

/** Downloads the results into the staging folder. The summary's version reveals if they were replaced meanwhile. */
async function download(stack: Stack, results: string, out: OutFolder, { onStack, signal }: Listeners): Promise<void> {
  const staging = new FolderStore(join(out.store, STAGING));
  rmSync(staging.root, { recursive: true, force: true });
  let downloaded = 0;
  async function* contentOf(file: string): AsyncIterable<Uint8Array> {
    for await (const chunk of stack.store.stream(results + file)) {
      signal?.throwIfAborted();
      downloaded += chunk.length;
      onStack?.({ downloaded });
      yield chunk;
    }
  }
  const version = async (): Promise<string | undefined> => (await stack.store.stat(`${results}summary.json`))?.version;
  const before = await version();
  if (!before) throw new RunFailed(`s3://${stack.store.bucket}/${results} holds no results any more.\nRank again.`);
  await staging.write("summary.json", contentOf("summary.json"));
  const files = listResultFiles(staging.root).filter((file) => file !== "summary.json");
  await pMap(files, (file) => staging.write(file, contentOf(file)), { concurrency: 8 });
  if ((await version()) === before) return;
  throw new RunFailed(`s3://${stack.store.bucket}/${results} was replaced during the download.\nFetch it again.`);
}

/** Waits for an execution and downloads its results. Returns the folder in `out`'s store that holds them. */
export async function followExecution(
  stack: Stack,
  name: string,
  out: OutFolder,
  listeners: Listeners,
): Promise<string> {
  const execution = await waitForEnd(stack, name, listeners);
  if (execution.status !== "SUCCEEDED" || !execution.results) throw failureOf(execution);
  await download(stack, execution.results, out, listeners);
  return STAGING;
}
