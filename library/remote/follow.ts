// Waits for an execution, and brings its results home.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pMap from "p-map";
import { BadInput, RunFailed } from "../../functions/base/errors.ts";
import type { Progress } from "../../functions/base/progress.ts";
import { readProgress } from "../../functions/pipeline/progress.ts";
import { FolderStore } from "../../functions/store/folder.ts";
import { filesOf, type OutFolder } from "../out/folder.ts";
import type { StackEvent } from "./events.ts";
import { describeKnown, type Execution } from "./executions.ts";
import type { Stack } from "./stack.ts";

const STAGING = "downloaded/";

export interface Watcher {
  onProgress?(progress: Progress): void;
  onStack?(news: StackEvent): void;
  signal?: AbortSignal;
}

/** Each look lists the run's work files, so a long run is looked at less often. */
function pauseAfter(milliseconds: number): number {
  return Math.min(10_000, Math.max(500, milliseconds / 20));
}

async function ended(stack: Stack, name: string, { onProgress, signal }: Watcher): Promise<Execution> {
  for (;;) {
    const execution = await describeKnown(stack, name);
    if (execution.status !== "RUNNING") return execution;
    if (onProgress) onProgress(await readProgress(stack.store, execution.run));
    await sleep(pauseAfter(Date.now() - execution.started.getTime()), undefined, { signal });
  }
}

/** Why an execution has no results. The pipeline's own messages are passed on as they are. */
export function failureOf({ name, status, error, cause = "" }: Execution): Error {
  if (error === "BadInput") return new BadInput(cause);
  if (error === "RunFailed") return new RunFailed(cause);
  const what =
    status === "ABORTED" ? "was cancelled" : `ended as ${status}: ${[error, cause].filter(Boolean).join(": ")}`;
  return new RunFailed(
    `the execution ${name} ${what}.\nRun the same command again to go on from the last finished task.`,
  );
}

async function download(stack: Stack, results: string, out: OutFolder, { onStack, signal }: Watcher): Promise<void> {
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
  const files = filesOf(staging.root).filter((file) => file !== "summary.json");
  await pMap(files, (file) => staging.write(file, contentOf(file)), { concurrency: 8 });
  if ((await version()) === before) return;
  throw new RunFailed(`s3://${stack.store.bucket}/${results} was replaced during the download.\nFetch it again.`);
}

/** Returns the folder of `out`'s store where the whole results then lie. */
export async function follow(stack: Stack, name: string, out: OutFolder, watcher: Watcher): Promise<string> {
  const execution = await ended(stack, name, watcher);
  if (execution.status !== "SUCCEEDED" || !execution.results) throw failureOf(execution);
  await download(stack, execution.results, out, watcher);
  return STAGING;
}
