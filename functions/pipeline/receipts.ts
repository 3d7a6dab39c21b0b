// The small result that each step's tasks record in their receipts. Steps never import one another: a later step gets
// an earlier one's result through `task.result(STEP)`, with the type that is given here.

import type { FaultRecord } from "../base/fault.ts";
import type { FormatName } from "../base/format-names.ts";
import type { Options } from "../base/options.ts";
import type { Bz2Trace } from "../codecs/bz2/index.ts";
import type { BlockCounts } from "../graph/blocks.ts";
import type { Grid } from "../graph/grid.ts";
import type { Findings } from "../inputs/findings.ts";
import type { Survey } from "../inputs/survey.ts";
import type { Text } from "../inputs/text.ts";
import type { SolverOptions, SolverState } from "../pagerank/convergence.ts";
import type { MassSums, UpdateSums } from "../pagerank/kernel.ts";
import type { Manifest } from "../results/manifest.ts";
import type { SortedRun } from "../results/sorted-runs.ts";
import type { Stage, Summary } from "../results/summary.ts";
import type { TemplateCounts } from "../templates/counts.ts";
import type { CollectedCounts } from "../templates/library/collector.ts";
import type { LabelCounts } from "../titles/node-labels.ts";
import type { NamespaceLinks } from "../wiki/namespace-links.ts";
import type { Site } from "../wiki/site.ts";
import type { JoinedWiki, PlannedWiki } from "../wiki-graphs/wiki-graph.ts";
import type { ResultPart } from "./result-parts.ts";
import type { GraphSize } from "./sizing.ts";
import type { Stamp } from "./stamps.ts";
import type { ReceiptStepName } from "./step-table.ts";

/** The request once `survey` has checked its options and looked at its inputs. */
export interface SurveyedRequest {
  /** The inputs, as messages name them. */
  name: string;
  options: Options;
  survey: Survey;
  /** The earlier results whose graph is ranked again, in place of inputs to parse. */
  stored?: { address: string; manifest: Manifest };
  /** Under `--by-item`, the wikis that come from `wiki:` inputs and from folders of results. */
  wikis: PlannedWiki[];
  /** The warnings about wikis that could not be downloaded, and that `--allow-partial` left out. */
  failures: string[];
  /** Remarks on how the wikis and dumps of `wiki:` inputs were chosen. */
  notes: string[];
  /** The folder of the store where the results go. */
  results: string;
  /** The address of earlier results, to start from and to compare with. */
  previous?: string;
  /** The contact for the User-Agent of web requests. */
  contact?: string;
}

/** A text, with the range of split numbers that covers it. */
export interface PlannedText {
  text: Text;
  /** What the format's `prepare` found out from the text's head. */
  layout: unknown;
  firstSplit: number;
  splits: number;
}

/** How the input is divided for parsing. */
export interface ParsePlan {
  format: FormatName;
  /** The format whose `nodeList` reads the texts of `--nodes`. */
  nodesFormat?: FormatName;
  site?: Site;
  /** The date of a SQL dump as YYYYMMDD, where its files' names give it. */
  dumpDate?: string;
  /** The wikis of each task of `join`. If there are any, there are no texts, splits or partitions here. */
  batches: PlannedWiki[][];
  texts: PlannedText[];
  /** True if templates are expanded, so that `collect` and `catalog` come before `parse`. */
  expands?: boolean;
  splitSize: number;
  splits: number;
  partitions: number;
  /** An estimate of the links in one split. */
  linksInSplit: number;
  skipped: Findings["skipped"];
  notes: string[];
  /** The damage that `--allow-partial` let pass. */
  warnings: string[];
}

/** What one split turned out to hold. */
export interface ParseResult {
  titles: number;
  titleBytes: number;
  pages: number;
  links: number;
  /** How many of the links come from undirected ones. */
  undirectedLinks: number;
  /** True if the split has only numeric labels, and has kept them as numbers. It then has no titles. */
  numbered?: boolean;
  lines: number;
  /** How many bytes the split's last record reaches into the next split, if that makes the next one's start wrong. */
  overrun: number;
  /** The bz2 blocks that the split decoded, from which `gather` checks that none was left out. */
  trace: Bz2Trace;
  /** The counts that the reader kept for `Format.conclude`. */
  tallies: Record<string, number>;
  notes: string[];
  /** The damage in the split. Without `--allow-partial`, reading stopped at the first. */
  damage: FaultRecord[];
  /** Bad input that no option lets pass. */
  fault?: FaultRecord;
  templates?: TemplateCounts;
}

export interface CollectResult extends ParseResult {
  collected: CollectedCounts;
}

/** The totals of all splits. A title counts once for each split that has it. */
export interface GatherResult {
  /** The splits that were parsed again, because they began inside a record or had to turn their numbers into titles. */
  reparsed: number[];
  /** Is set if all labels are numeric. It has the first page number of each partition, and then the number of pages. */
  pageStarts?: number[];
  links: number;
  undirectedLinks: number;
  titles: number;
  titleBytes: number;
  templates?: TemplateCounts;
  notes: string[];
  /** The damage that `--allow-partial` let pass. */
  warnings: string[];
}

export interface TallyResult {
  /** The first global id of each partition, and then the number of titles. */
  idStarts: number[];
  /** True if the input says which titles are pages, as a wiki does. Otherwise every title is one. */
  declaresPages: boolean;
  /** True if the pages are named by their nodes' labels, and not by their ids. */
  namedByLabel: boolean;
  notes: string[];
}

export interface FollowResult {
  /** The first page number of each partition, and then the number of pages. */
  pageStarts: number[];
  /** How many links the redirects add under `--redirects keep`. */
  redirectLinks: number;
}

export interface CombineResult {
  /** The wikis, in the order of their names. */
  wikis: JoinedWiki[];
  /** The first page number of each partition, and then the number of pages. */
  pageStarts: number[];
  /** For each task of `route`, the ranges of the wikis' links that it takes. */
  routes: { wiki: number; start: number; end: number }[][];
  /** The damage, and the wikis left out, that `--allow-partial` let pass. */
  warnings: string[];
}

/** What the later steps know of the graph, whether it was parsed or stored. */
export interface GraphOutline extends GraphSize {
  format: FormatName;
  site?: Site;
  /** The first page number of each partition, and then the number of pages. */
  pageStarts: number[];
  selfLinks: "drop" | "keep";
  /** True if `route` adds the reverse of each link. */
  mirrors: boolean;
  undirectedLinks: Manifest["undirectedLinks"];
  /** The links come from the wiki graphs that `join` made. */
  joined: boolean;
  /** All labels are numeric, so `gather` has numbered the pages. */
  numbered?: boolean;
  /** How many lists the links come in. Each is one task of `route`. */
  routes: number;
}

export interface ShardResult extends GraphOutline {
  grid: Grid;
  dangling: Options["dangling"];
}

/** Counts and sums over the pages of one shard, or of the whole graph. */
export interface PageTotals {
  pages: number;
  pruned: number;
  dangling: number;
  /** The sum of the teleport weights, or 0 unless the ranking is personalised. */
  teleport: number;
  /** The sum of the starting scores, or 0 unless the run starts from earlier results. */
  start: number;
}

/** Where the solver stands after its latest round. */
export interface SolverResult {
  solver: SolverState;
  /** The metrics of all rounds so far. They are carried along because earlier rounds' receipts are deleted. */
  stages: Stage[];
}

interface StepResults {
  survey: SurveyedRequest;
  unpack: Findings;
  plan: ParsePlan;
  collect: CollectResult;
  catalog: Omit<CollectedCounts, "pages"> & Pick<GatherResult, "reparsed">;
  parse: ParseResult;
  gather: GatherResult;
  /** The warnings name the wikis that `--allow-partial` left out. */
  join: { wikis: JoinedWiki[]; warnings: string[] };
  /** The number of distinct titles in the partition. */
  resolve: { titles: number; labels?: LabelCounts; namespaceLinks?: NamespaceLinks };
  tally: TallyResult;
  /** Bit K is set if the split has a pointer of kind K. */
  scatter: { kinds: number };
  forward: { pages: number };
  follow: FollowResult;
  number: null;
  combine: CombineResult;
  label: null;
  shard: ShardResult;
  /** The number of dropped links for each reason. */
  route: { dropped: Record<string, number> };
  build: BlockCounts;
  prune: null;
  amend: BlockCounts;
  weigh: PageTotals;
  count: PageTotals & { solverOptions: SolverOptions };
  solve: SolverResult;
  map: MassSums;
  reduce: UpdateSums;
  check: SolverResult;
  /** `wanted` has the most wanted missing titles that lie in the partition. */
  sort: SortedRun & Pick<Summary, "wanted">;
  /** `stamps` has those of the graph's packs that the task verified, by their names. */
  merge: { part: ResultPart; stamps: Record<string, Stamp> };
  export: ResultPart;
}

/** This does not compile while a step of the table that leaves receipts is missing from `StepResults`. */
export type ResultOf<Name extends ReceiptStepName> = StepResults[Name];
