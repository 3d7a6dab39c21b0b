import type { Step } from "./step.ts";

/** Whose files a step's are: cutting tasks smaller starts a scope again, and those after it. */
export type Scope = "input" | "titles" | "graph" | "round";

export type StoreCall = "read" | "write" | "list" | "delete" | "copy";

interface Declaration {
  /** A small step handles scalars and lists of tasks; a large one holds bulk data. */
  size: "small" | "large";
  scope: Scope;
  /** What it may ask of the store. `read` covers `stream` and `stat`. */
  calls: readonly StoreCall[];
  /** It reads the run's inputs, which may lie in other buckets. */
  readsInputs?: true;
  /** What is cut smaller when a task of this step runs out of memory or time. */
  cut?: "splits" | "partitions" | "shards";
  load(): Promise<{ step: Step<unknown> }>;
}

const PLAIN = ["read", "write"] as const;
const LISTING = [...PLAIN, "list"] as const;
const TIDYING = [...LISTING, "delete"] as const;

const DECLARED = {
  survey: {
    size: "large",
    scope: "input",
    calls: LISTING,
    readsInputs: true,
    load: () => import("../steps/read/survey.ts"),
  },
  fetch: { size: "small", scope: "input", calls: TIDYING, load: () => import("../steps/read/fetch.ts") },
  unpack: {
    size: "large",
    scope: "input",
    calls: TIDYING,
    readsInputs: true,
    load: () => import("../steps/read/unpack.ts"),
  },
  plan: {
    size: "large",
    scope: "titles",
    calls: PLAIN,
    readsInputs: true,
    load: () => import("../steps/read/plan.ts"),
  },
  parse: {
    size: "large",
    scope: "titles",
    calls: PLAIN,
    readsInputs: true,
    cut: "splits",
    load: () => import("../steps/parse/parse.ts"),
  },
  gather: {
    size: "large",
    scope: "titles",
    calls: PLAIN,
    readsInputs: true,
    cut: "splits",
    load: () => import("../steps/parse/gather.ts"),
  },
  resolve: {
    size: "large",
    scope: "titles",
    calls: PLAIN,
    cut: "partitions",
    load: () => import("../steps/titles/resolve.ts"),
  },
  follow: { size: "large", scope: "titles", calls: PLAIN, load: () => import("../steps/titles/follow.ts") },
  number: {
    size: "large",
    scope: "titles",
    calls: PLAIN,
    cut: "partitions",
    load: () => import("../steps/titles/number.ts"),
  },
  shard: {
    size: "large",
    scope: "graph",
    calls: PLAIN,
    readsInputs: true,
    load: () => import("../steps/graph/shard.ts"),
  },
  route: {
    size: "large",
    scope: "graph",
    calls: PLAIN,
    readsInputs: true,
    cut: "splits",
    load: () => import("../steps/graph/route.ts"),
  },
  build: { size: "large", scope: "graph", calls: PLAIN, cut: "shards", load: () => import("../steps/graph/build.ts") },
  prune: { size: "large", scope: "graph", calls: PLAIN, cut: "shards", load: () => import("../steps/graph/prune.ts") },
  amend: { size: "large", scope: "graph", calls: PLAIN, cut: "shards", load: () => import("../steps/graph/amend.ts") },
  weigh: {
    size: "large",
    scope: "graph",
    calls: PLAIN,
    readsInputs: true,
    cut: "shards",
    load: () => import("../steps/graph/weigh.ts"),
  },
  count: { size: "small", scope: "graph", calls: PLAIN, load: () => import("../steps/graph/count.ts") },
  locate: { size: "small", scope: "graph", calls: LISTING, load: () => import("../steps/rank/locate.ts") },
  solve: { size: "large", scope: "graph", calls: PLAIN, cut: "shards", load: () => import("../steps/rank/solve.ts") },
  map: { size: "large", scope: "round", calls: PLAIN, cut: "shards", load: () => import("../steps/rank/map.ts") },
  reduce: { size: "large", scope: "round", calls: PLAIN, cut: "shards", load: () => import("../steps/rank/reduce.ts") },
  check: { size: "small", scope: "round", calls: [...PLAIN, "delete"], load: () => import("../steps/rank/check.ts") },
  sort: {
    size: "large",
    scope: "graph",
    calls: PLAIN,
    readsInputs: true,
    cut: "partitions",
    load: () => import("../steps/write/sort.ts"),
  },
  merge: { size: "large", scope: "graph", calls: PLAIN, load: () => import("../steps/write/merge.ts") },
  export: {
    size: "large",
    scope: "graph",
    calls: PLAIN,
    readsInputs: true,
    load: () => import("../steps/write/export.ts"),
  },
  publish: {
    size: "large",
    scope: "graph",
    calls: [...PLAIN, "copy", "delete"],
    readsInputs: true,
    load: () => import("../steps/write/publish.ts"),
  },
  note: { size: "small", scope: "input", calls: ["write"], load: () => import("../steps/recover/note.ts") },
  diagnose: { size: "small", scope: "input", calls: TIDYING, load: () => import("../steps/recover/diagnose.ts") },
} as const;

export type StepName = keyof typeof DECLARED;

/** Every step, in the order of a run. */
export const STEPS: Record<StepName, Declaration> = DECLARED;
