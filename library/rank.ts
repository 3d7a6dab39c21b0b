import { join } from "node:path";
import { BadInput } from "../functions/base/errors.ts";
import {
  type GivenOptions,
  type GivenRunOptions,
  type Options,
  parseRankOptions,
  parseRunOptions,
  RUN_OPTIONS,
  type RunOptions,
} from "../functions/base/options.ts";
import type { Progress } from "../functions/base/progress.ts";
import { isWikiInput } from "../functions/dumps/name.ts";
import { resultFilesOf } from "../functions/results/files.ts";
import { type RankedPage, topPages } from "../functions/results/rows.ts";
import type { Summary } from "../functions/results/summary.ts";
import { FolderStore } from "../functions/store/folder.ts";
import { readJson } from "../functions/store/json.ts";
import { EmbeddedRun } from "../statemachine/embedded/run.ts";
import { inputOf, requireLocalOut, teleportsOf } from "./addresses.ts";
import type { DownloadEvent } from "./dump-cache.ts";
import { guarded } from "./listeners.ts";
import { OutFolder } from "./out/folder.ts";
import { refuseOutAsInput, refusePartOfResults } from "./out/mix-ups.ts";
import type { StackEvent } from "./remote/events.ts";

/** The command's options in camel case, and four more. */
export interface RankOptions extends GivenOptions, GivenRunOptions {
  onProgress?(progress: Progress): void;
  /** With `stack`: hears of the upload, the execution and the download. */
  onStack?(news: StackEvent): void;
  /** Without `stack`: hears of the download of a `wiki:` input. */
  onDownload?(news: DownloadEvent): void;
  /** Stops the run. The same call goes on later from the last finished task. */
  signal?: AbortSignal;
}

export interface Ranking {
  /** The folder of the results. */
  out: string;
  summary: Summary;
  /** The first `top` rows of `ranks.tsv`. */
  top: RankedPage[];
}

/** A ranking whose options have been checked. */
export interface CheckedRequest
  extends RunOptions,
    Pick<RankOptions, "onProgress" | "onStack" | "onDownload" | "signal"> {
  inputs: readonly string[];
  options: Options;
  /** `options` without the defaults, which is what a request has: a stored graph's own options stand in for them. */
  named: Partial<Options>;
}

async function rankEmbedded(order: CheckedRequest, out: OutFolder): Promise<string> {
  const { options } = order;
  const run = new EmbeddedRun({ ...order, folder: out.store, onWork: (work) => out.keepOnly(work) });
  try {
    const inputs = [];
    for (const [index, name] of order.inputs.entries()) {
      if (isWikiInput(name)) inputs.push(...(await (await import("./dump-cache.ts")).cachedDump(name, order)));
      else inputs.push(await inputOf(name, index, options, new FolderStore(out.store), order.signal));
    }
    const personalize = options.personalize && (await teleportsOf(options.personalize, new FolderStore(out.store)));
    return await run.execute({ inputs, options: { ...order.named, personalize }, run: "embedded" });
  } finally {
    await run.close();
  }
}

export async function readRanking(out: string, top: number): Promise<Ranking> {
  const store = new FolderStore("");
  const summary = (await readJson<Summary>(store, join(out, "summary.json"))) as Summary;
  return { out, summary, top: await topPages(store, join(out, "ranks.tsv"), top) };
}

/**
 * Ranks the pages of one or more inputs, and writes the results to the folder `out`.
 * It rejects with `BadInput` for what the command ends with status 2.
 */
export async function rank(inputs: string | readonly string[], given: RankOptions = {}): Promise<Ranking> {
  const { onProgress, onStack, onDownload, signal, ...rest } = given;
  const part = (ofRun: boolean): object =>
    Object.fromEntries(Object.entries(rest).filter(([name]) => Object.hasOwn(RUN_OPTIONS, name) === ofRun));
  const options = parseRankOptions(part(false));
  const order: CheckedRequest = {
    ...parseRunOptions(part(true)),
    inputs: [inputs].flat(),
    options,
    named: Object.fromEntries(Object.entries(options).filter(([name]) => Reflect.get(rest, name) != null)),
    ...guarded({ onProgress, onStack, onDownload, signal }),
  };
  if (order.inputs.length === 0 || order.inputs.some((input) => !input || typeof input !== "string"))
    throw new BadInput("an input is missing.\nName a file, a folder or an address.");
  requireLocalOut(order.out);
  for (const input of order.inputs) {
    refusePartOfResults(input);
    refuseOutAsInput(input, order.out);
  }
  signal?.throwIfAborted();

  const out = new OutFolder(order.out);
  await out.claim(resultFilesOf({ options }), signal);
  let spent = false;
  try {
    const { stack } = order;
    const ranking = stack
      ? (await import("./remote/rank.ts")).rankOnStack(stack, order, out)
      : rankEmbedded(order, out);
    const results = await ranking.catch((error: unknown) => {
      // Bad input leaves nothing to resume, but a mistyped name must not cost an interrupted run its work.
      spent = error instanceof BadInput && !out.holdsEarlierWork;
      throw error;
    });
    out.install(results, order.inputs);
    spent = true;
    return await readRanking(order.out, order.top);
  } finally {
    out.release(spent);
  }
}
