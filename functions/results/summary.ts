import { BadInput } from "../base/errors.ts";
import type { Options } from "../base/options.ts";

/** Of `summary.json` and `graph/`. Every later release opens every earlier version. */
export const FORMAT_VERSION = 1;

export interface Stage {
  name: string;
  tasks: number;
  /** While any of its tasks ran. */
  seconds: number;
  /** Of all its tasks together. */
  taskSeconds: number;
  /** When its first task started, in seconds from the run's first. */
  start: number;
  bytesRead: number;
  bytesWritten: number;
  /** Requests to the store that read, and that write or list. */
  reads: number;
  writes: number;
}

/** The content of `summary.json`. */
export interface Summary {
  formatVersion: number;
  pages: number;
  links: number;
  /** Pages without out-links in the graph that was ranked. */
  danglingPages: number;
  prunedPages: number;
  /** Passes over the links. */
  rounds: number;
  /** The last round's L1 change, in the output's scale. */
  lastChange: number;
  /** The L1 distance from the scores, as probabilities, to the exact ones is at most this. */
  errorBound: number;
  scoreSum: number;
  /** Damaged input was left out; `warnings` says where. */
  partial: boolean;
  format: string;
  /** Where titles are a wiki's. */
  wiki?: { name?: string; language?: string; pageAddress?: string };
  splits: number;
  splitSize: number;
  partitions: number;
  shards: number;
  /** The starting vector: "uniform", "teleport", or the address of the earlier results. */
  start: string;
  options: Options;
  inputs: { name: string; bytes: number }[];
  skipped: { name: string; why: string }[];
  /** What was guessed. */
  notes: string[];
  warnings: string[];
  /** Links that were not ranked, by reason. */
  dropped: Record<string, number>;
  /** The missing pages that most pages link to. */
  wanted: { title: string; links: number }[];
  /** Pairs of a round and its error bound. */
  convergence: [round: number, errorBound: number][];
  stages: Stage[];
  /** Every file of these results. */
  files: string[];
}

export function requireKnownVersion(version: unknown, name: string): void {
  if (version === FORMAT_VERSION) return;
  throw new BadInput(
    `${name} has format version ${JSON.stringify(version)}, and this dumprank reads up to version ${FORMAT_VERSION}.\nUpgrade dumprank.`,
  );
}
