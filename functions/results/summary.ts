// Declares the content of `summary.json`, and the version of the stored formats.
import { BadInput } from "../base/errors.ts";
import type { Options } from "../base/options.ts";
import type { TemplateCounts } from "../templates/counts.ts";

/** The format version of `summary.json` and `graph/`. A release must be able to read every earlier version. */
export const FORMAT_VERSION = 1;

/** The measurements of one step, added up over all its tasks. */
export interface Stage {
  name: string;
  tasks: number;
  /** The wall-clock time during which at least one of the step's tasks was running. */
  seconds: number;
  /** The sum of the tasks' durations. */
  taskSeconds: number;
  /** When the step's first task started, in seconds after the run's first task. */
  start: number;
  bytesRead: number;
  bytesWritten: number;
  /** The number of read requests to the store. */
  reads: number;
  /** The number of write and list requests to the store. */
  writes: number;
}

/** One of the wikis of a ranking by item. */
export interface WikiSummary {
  /** The database name, such as "dewiki". */
  name: string;
  /** The date of its dump as YYYYMMDD, where the files' names give it. */
  date?: string;
  /** The wiki's pages, and the distinct items that they have. */
  pages: number;
  items: number;
}

/** The content of `summary.json`. */
export interface Summary {
  formatVersion: number;
  pages: number;
  links: number;
  /** The number of pages without out-links in the graph that was ranked. */
  danglingPages: number;
  /** The number of pages that `--dangling prune` removed. */
  prunedPages: number;
  /** The number of passes over the links. */
  rounds: number;
  /** The last round's L1 change, in the output's scale. */
  lastChange: number;
  /** The L1 distance from the scores, as probabilities, to the exact ones is at most this. */
  errorBound: number;
  scoreSum: number;
  /** Whether damaged input was left out. If so, `warnings` says where. */
  partial: boolean;
  format: string;
  /** Present if the pages are a wiki's. A page's address is `pageAddress` followed by its title. */
  wiki?: { name?: string; language?: string; pageAddress?: string };
  /** Under `--by-item`, the wikis that were joined, in the order of their names. */
  wikis?: WikiSummary[];
  /** Present if templates were expanded. */
  templates?: TemplateCounts;
  splits: number;
  splitSize: number;
  partitions: number;
  shards: number;
  /** The starting vector: "uniform", "teleport", or the address of the earlier results. */
  start: string;
  options: Options;
  inputs: { name: string; bytes: number }[];
  /** The input files that were not read, each with the reason. */
  skipped: { name: string; why: string }[];
  /** Remarks on how the input was read, such as what had to be guessed. */
  notes: string[];
  warnings: string[];
  /** The number of links that were not ranked, for each reason. */
  dropped: Record<string, number>;
  /** The missing pages that most pages link to. */
  wanted: { title: string; links: number }[];
  /** Pairs of a round and its error bound. */
  convergence: [round: number, errorBound: number][];
  stages: Stage[];
  /** The path of every file of these results, relative to their folder. */
  files: string[];
}

/** Throws `BadInput` if this release cannot read results of that format version. */
export function requireKnownVersion(version: unknown, name: string): void {
  if (version === FORMAT_VERSION) return;
  throw new BadInput(
    `${name} has format version ${JSON.stringify(version)}, and this dumprank reads up to version ${FORMAT_VERSION}.\nUpgrade dumprank.`,
  );
}
