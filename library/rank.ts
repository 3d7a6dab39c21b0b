// The library's `rank`. It validates a request, locks the output folder, runs the pipeline in this process or on a
// stack, and moves the results into place.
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
import { isAllWikipedias } from "../functions/dumps/wiki-input.ts";
import type { RankedPage } from "../functions/results/columns.ts";
import { resultFilesOf } from "../functions/results/files.ts";
import { readTopPages } from "../functions/results/rows.ts";
import type { Summary } from "../functions/results/summary.ts";
import { FolderStore } from "../functions/store/folder.ts";
import { readJson } from "../functions/store/json.ts";
import { requireLocalOut } from "./addresses.ts";
import type { DownloadEvent } from "./download/event.ts";
import { rankEmbedded } from "./embedded.ts";
import { guardListeners } from "./listeners.ts";
import { OutFolder } from "./out/folder.ts";
import { refuseOutAsInput, refusePartOfResults } from "./out/path-checks.ts";
import type { StackEvent } from "./remote/events.ts";

/** The options of `dumprank rank` in camel case, with three listeners and an abort signal. */
export interface RankOptions extends GivenOptions, GivenRunOptions {
  onProgress?(progress: Progress): void;
  /** With `stack`, reports the upload, the start of the execution and the download. */
  onStack?(event: StackEvent): void;
  /** Without `stack`, reports the download of a `wiki:` input. */
  onDownload?(event: DownloadEvent): void;
  /** Stops the run. Repeating the call later resumes after the last finished task. */
  signal?: AbortSignal;
}

export interface Ranking {
  /** The folder of the results. */
  out: string;
  summary: Summary;
  /** The first `top` rows of `ranks.tsv`. */
  top: RankedPage[];
}

/** A request whose options have been validated. */
export interface CheckedRequest
  extends RunOptions,
    Pick<RankOptions, "onProgress" | "onStack" | "onDownload" | "signal"> {
  inputs: readonly string[];
  options: Options;
  /**
   * Only the options that the caller set. The pipeline is sent these rather than `options`, so that a stored graph's
   * own options can take the place of the defaults.
   */
  explicitOptions: Partial<Options>;
}

/** Reads the summary and the first `top` rows of the results in the folder `out`. */
export async function readRanking(out: string, top: number): Promise<Ranking> {
  const store = new FolderStore("");
  const summary = (await readJson<Summary>(store, join(out, "summary.json"))) as Summary;
  return { out, summary, top: await readTopPages(store, join(out, "ranks.tsv"), top) };
}

/**
 * Ranks the pages of one or more inputs, and writes the results to the folder `out`. It rejects with `BadInput` in the
 * cases where the command exits with status 2.
 */
export async function rank(inputs: string | readonly string[], given: RankOptions = {}): Promise<Ranking> {
  const { onProgress, onStack, onDownload, signal, ...rest } = given;
  if ([inputs].flat().some((input) => isAllWikipedias(String(input)))) rest.byItem = true;
  const pickOptions = (isRunOption: boolean): object =>
    Object.fromEntries(Object.entries(rest).filter(([name]) => Object.hasOwn(RUN_OPTIONS, name) === isRunOption));
  const options = parseRankOptions(pickOptions(false));
  const request: CheckedRequest = {
    ...parseRunOptions(pickOptions(true)),
    inputs: [inputs].flat(),
    options,
    explicitOptions: Object.fromEntries(Object.entries(options).filter(([name]) => Reflect.get(rest, name) != null)),
    ...guardListeners({ onProgress, onStack, onDownload, signal }),
  };
  if (request.inputs.length === 0 || request.inputs.some((input) => !input || typeof input !== "string"))
    throw new BadInput("an input is missing.\nName a file, a folder or an address.");
  requireLocalOut(request.out);
  for (const input of request.inputs) {
    refusePartOfResults(input);
    refuseOutAsInput(input, request.out);
  }
  signal?.throwIfAborted();

  const out = new OutFolder(request.out);
  await out.claim(resultFilesOf({ options }), signal);
  let discardWork = false;
  try {
    const { stack } = request;
    const ranking = stack
      ? (await import("./remote/rank.ts")).rankOnStack(stack, request, out)
      : rankEmbedded(request, out);
    const results = await ranking.catch((error: unknown) => {
      // After bad input there is nothing to resume. But a mistyped input name must not delete the work files of an
      // earlier, interrupted run.
      discardWork = error instanceof BadInput && !out.holdsEarlierWork;
      throw error;
    });
    out.install(results, request.inputs);
    discardWork = true;
    return await readRanking(request.out, request.top);
  } finally {
    out.release(discardWork);
  }
}
