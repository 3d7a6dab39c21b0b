// The table of steps. Progress, the summary, the report, the Lambdas with their roles, the estimate and the docs all
// follow from it. A step's code is functions/steps/PHASE/NAME.ts, and statemachine/definition.ts says what runs next.
import type { Options } from "../base/options.ts";

/** The phases of a run, each with the heading that progress shows for it. */
export const PHASES = {
  read: "Reading the input",
  parse: "Parsing",
  titles: "Resolving titles",
  graph: "Building the graph",
  rank: "Ranking",
  write: "Writing the results",
  recover: "Recovering from a failure",
} as const;

/** The counts of the things that a step can have one task for. */
export interface TaskCounts {
  streams: number;
  splits: number;
  /** The batches of wikis whose SQL is joined in memory. A run has either these or splits. */
  batches: number;
  partitions: number;
  /** The lists of links to route: the splits and the kept redirects, parts of the wiki graphs, or a stored graph's packs. */
  routes: number;
  bands: number;
  shards: number;
  /** The ranges of ranks. Each is a part of `ranks.tsv`. */
  ranges: number;
  /** The parts of all exports. */
  exports: number;
}

/** The facts about a run that decide which steps it has, and how many tasks each has. */
export interface RunShape extends TaskCounts {
  /** The input is the stored graph of an earlier run, so nothing is parsed. */
  stored: boolean;
  /** Templates are expanded. */
  expands: boolean;
  /** All labels are numeric, so no titles are matched. */
  numbered: boolean;
  /** The titles are matched across splits, and the input says which are pages and which lead to others. */
  declaresPages: boolean;
  dangling: Options["dangling"];
}

/** A request to the store. `read` covers `stream` and `stat`, and `copy` covers `concatenate`. */
export type StoreCall = "read" | "write" | "list" | "delete" | "copy";

/** The kinds of task that can be made smaller, by making more of them. */
export type Shrinkable = "splits" | "partitions" | "shards";

export interface StepDeclaration {
  phase: keyof typeof PHASES;
  /** What the step does, in a few words. The report and the manual show it. */
  description: string;
  /** The step has one task for each of these, in a Map. Without it, the step is a single task. */
  fanOut?: keyof TaskCounts;
  /** Says whether a run has this step. Without it, every run does. */
  runsIf?(shape: RunShape): boolean;
  /** A task saves a checkpoint before a Lambda's time is up, and goes on in the next call. */
  pauses?: true;
  /** The step records no result in the store, so it does its work again on every call. */
  noReceipt?: true;
  /**
   * The work folder that the step writes to. Shrinking tasks invalidates one of these folders and all later ones.
   * The steps with the scope `round` run once in every round of the sharded loop, and have a folder for each.
   */
  scope: "input" | "titles" | "graph" | "round";
  /** What is made smaller when a task of this step runs out of memory or time. */
  shrinks?: Shrinkable;
  /** The size of its Lambda. A small step handles only scalars and lists of tasks, and a large one holds bulk data. */
  size: "small" | "large";
  /** The requests that the step makes to the store. Its Lambda's role allows these and no others. */
  calls: readonly StoreCall[];
  /** The step reads the run's inputs, which may lie in other buckets. */
  readsInputs?: true;
}

/** Says whether a dangling mode changes the graph's links, and not only the formula. */
export function amendsGraph(dangling: Options["dangling"]): boolean {
  return dangling === "prune" || dangling === "backlink";
}

const READ_WRITE = ["read", "write"] as const;
const parsesInput = ({ stored }: RunShape): boolean => !stored;
const parsesSplits = ({ stored, batches }: RunShape): boolean => !stored && batches === 0;
const resolvesTitles = (shape: RunShape): boolean => parsesSplits(shape) && !shape.numbered;
const declaresPages = (shape: RunShape): boolean => shape.declaresPages;
const expandsTemplates = ({ expands }: RunShape): boolean => expands;
const joinsWikis = ({ batches }: RunShape): boolean => batches > 0;
const isSharded = ({ shards }: RunShape): boolean => shards > 1;
/** For a step that runs only in answer to something that a run's shape does not foresee. */
const onDemand = (): boolean => false;

const TABLE = {
  survey: {
    phase: "read",
    description: "look at the inputs",
    scope: "input",
    size: "large",
    calls: [...READ_WRITE, "list"],
    readsInputs: true,
  },
  fetch: {
    phase: "read",
    description: "download the dumps of wiki: inputs",
    runsIf: onDemand,
    pauses: true,
    noReceipt: true,
    scope: "input",
    size: "small",
    calls: [...READ_WRITE, "list", "delete"],
  },
  unpack: {
    phase: "read",
    description: "decompress",
    fanOut: "streams",
    runsIf: parsesInput,
    scope: "input",
    size: "large",
    calls: [...READ_WRITE, "list", "delete"],
    readsInputs: true,
  },
  plan: {
    phase: "read",
    description: "divide the input into splits",
    runsIf: parsesInput,
    scope: "titles",
    size: "large",
    calls: READ_WRITE,
    readsInputs: true,
  },
  collect: {
    phase: "parse",
    description: "collect the templates",
    fanOut: "splits",
    runsIf: expandsTemplates,
    scope: "titles",
    shrinks: "splits",
    size: "large",
    calls: READ_WRITE,
    readsInputs: true,
  },
  catalog: {
    phase: "parse",
    description: "list the pages that can be transcluded",
    runsIf: expandsTemplates,
    pauses: true,
    scope: "titles",
    size: "large",
    calls: READ_WRITE,
    readsInputs: true,
  },
  parse: {
    phase: "parse",
    description: "find pages and links",
    fanOut: "splits",
    runsIf: parsesSplits,
    scope: "titles",
    shrinks: "splits",
    size: "large",
    calls: READ_WRITE,
    readsInputs: true,
  },
  gather: {
    phase: "parse",
    description: "check the splits",
    runsIf: parsesSplits,
    pauses: true,
    scope: "titles",
    shrinks: "splits",
    size: "large",
    calls: READ_WRITE,
    readsInputs: true,
  },
  join: {
    phase: "parse",
    description: "join each wiki's SQL tables",
    fanOut: "batches",
    runsIf: joinsWikis,
    pauses: true,
    scope: "input",
    size: "large",
    calls: READ_WRITE,
    readsInputs: true,
  },
  resolve: {
    phase: "titles",
    description: "match titles across splits",
    fanOut: "partitions",
    runsIf: resolvesTitles,
    scope: "titles",
    shrinks: "partitions",
    size: "large",
    calls: READ_WRITE,
  },
  tally: {
    phase: "titles",
    description: "count the titles",
    runsIf: resolvesTitles,
    scope: "titles",
    size: "large",
    calls: READ_WRITE,
  },
  scatter: {
    phase: "titles",
    description: "send redirects to partitions",
    fanOut: "splits",
    runsIf: declaresPages,
    scope: "titles",
    shrinks: "splits",
    size: "large",
    calls: READ_WRITE,
  },
  forward: {
    phase: "titles",
    description: "find where each title leads",
    fanOut: "partitions",
    runsIf: declaresPages,
    scope: "titles",
    shrinks: "partitions",
    size: "large",
    calls: READ_WRITE,
  },
  follow: {
    phase: "titles",
    description: "count the pages, and follow kept redirects",
    runsIf: resolvesTitles,
    scope: "titles",
    size: "large",
    calls: READ_WRITE,
  },
  number: {
    phase: "titles",
    description: "follow redirects, and number the pages",
    fanOut: "partitions",
    runsIf: resolvesTitles,
    scope: "titles",
    shrinks: "partitions",
    size: "large",
    calls: READ_WRITE,
  },
  combine: {
    phase: "titles",
    description: "number the pages of all wikis",
    runsIf: joinsWikis,
    scope: "titles",
    size: "large",
    calls: READ_WRITE,
  },
  label: {
    phase: "titles",
    description: "write the titles and labels",
    fanOut: "partitions",
    runsIf: (shape: RunShape): boolean => joinsWikis(shape) || shape.numbered,
    scope: "titles",
    shrinks: "partitions",
    size: "large",
    calls: READ_WRITE,
  },
  shard: {
    phase: "graph",
    description: "choose the shards",
    scope: "graph",
    size: "large",
    calls: READ_WRITE,
    readsInputs: true,
  },
  route: {
    phase: "graph",
    description: "send links to shards",
    fanOut: "routes",
    scope: "graph",
    shrinks: "splits",
    size: "large",
    calls: READ_WRITE,
    readsInputs: true,
  },
  build: {
    phase: "graph",
    description: "build the graph",
    fanOut: "bands",
    scope: "graph",
    shrinks: "shards",
    size: "large",
    calls: READ_WRITE,
  },
  prune: {
    phase: "graph",
    description: "find the pages to prune",
    runsIf: ({ dangling }: RunShape): boolean => dangling === "prune",
    pauses: true,
    scope: "graph",
    shrinks: "shards",
    size: "large",
    calls: READ_WRITE,
  },
  amend: {
    phase: "graph",
    description: "remove or add dangling pages' links",
    fanOut: "bands",
    runsIf: ({ dangling }: RunShape): boolean => amendsGraph(dangling),
    scope: "graph",
    shrinks: "shards",
    size: "large",
    calls: READ_WRITE,
  },
  weigh: {
    phase: "graph",
    description: "compute degrees and teleports",
    fanOut: "shards",
    scope: "graph",
    shrinks: "shards",
    size: "large",
    calls: READ_WRITE,
    readsInputs: true,
  },
  count: {
    phase: "graph",
    description: "add up the graph's totals",
    scope: "graph",
    size: "small",
    calls: READ_WRITE,
  },
  locate: {
    phase: "rank",
    description: "find the last finished round",
    noReceipt: true,
    scope: "graph",
    size: "small",
    calls: [...READ_WRITE, "list"],
  },
  solve: {
    phase: "rank",
    description: "run the rounds in memory",
    runsIf: (shape: RunShape): boolean => !isSharded(shape),
    pauses: true,
    scope: "graph",
    shrinks: "shards",
    size: "large",
    calls: READ_WRITE,
  },
  map: {
    phase: "rank",
    description: "pass scores along links",
    fanOut: "shards",
    runsIf: isSharded,
    scope: "round",
    shrinks: "shards",
    size: "large",
    calls: READ_WRITE,
  },
  reduce: {
    phase: "rank",
    description: "add up the scores",
    fanOut: "shards",
    runsIf: isSharded,
    scope: "round",
    shrinks: "shards",
    size: "large",
    calls: READ_WRITE,
  },
  check: {
    phase: "rank",
    description: "bound the error",
    runsIf: isSharded,
    scope: "round",
    size: "small",
    calls: [...READ_WRITE, "delete"],
  },
  sort: {
    phase: "write",
    description: "sort by score",
    fanOut: "partitions",
    scope: "graph",
    shrinks: "partitions",
    size: "large",
    calls: READ_WRITE,
    readsInputs: true,
  },
  merge: {
    phase: "write",
    description: "write ranks.tsv",
    fanOut: "ranges",
    scope: "graph",
    shrinks: "partitions",
    size: "large",
    calls: READ_WRITE,
    readsInputs: true,
  },
  export: {
    phase: "write",
    description: "write the exports",
    fanOut: "exports",
    scope: "graph",
    size: "large",
    calls: READ_WRITE,
    readsInputs: true,
  },
  publish: {
    phase: "write",
    description: "check and publish the results",
    pauses: true,
    noReceipt: true,
    scope: "graph",
    size: "large",
    calls: [...READ_WRITE, "copy", "delete"],
    readsInputs: true,
  },
  note: {
    phase: "recover",
    description: "record why a task failed",
    runsIf: onDemand,
    noReceipt: true,
    scope: "input",
    size: "small",
    calls: ["write"],
  },
  diagnose: {
    phase: "recover",
    description: "repair, shrink or give up",
    runsIf: onDemand,
    noReceipt: true,
    scope: "input",
    size: "small",
    calls: [...READ_WRITE, "list", "delete"],
  },
} as const satisfies Record<string, StepDeclaration>;

export type StepName = keyof typeof TABLE;

/** The names of the steps whose declarations match a pattern. */
type StepsWith<Pattern> = { [Name in StepName]: (typeof TABLE)[Name] extends Pattern ? Name : never }[StepName];

/** The steps that run in a Map. */
export type MapStepName = StepsWith<{ fanOut: string }>;

/** The steps whose tasks leave receipts. */
export type ReceiptStepName = Exclude<StepName, StepsWith<{ noReceipt: true }>>;

export const STEPS: Record<StepName, StepDeclaration> = TABLE;

/** Every step, in the order of a run. */
export const STEP_NAMES = Object.keys(TABLE) as StepName[];

export function isStepName(name: string): name is StepName {
  return Object.hasOwn(TABLE, name);
}

export function fanOutNameOf(step: MapStepName): keyof TaskCounts {
  return TABLE[step].fanOut;
}

export function hasReceipt(step: StepName): step is ReceiptStepName {
  return !STEPS[step].noReceipt;
}

/** Returns how many tasks a step has in a run without failures. For a step of the sharded loop, that is in one round. */
export function taskCount(step: StepName, shape: RunShape): number {
  const { runsIf, fanOut } = STEPS[step];
  if (runsIf && !runsIf(shape)) return 0;
  return fanOut ? shape[fanOut] : 1;
}
