import type { BlockCounts } from "../graph/blocks.ts";
import type { Unpacked } from "../inputs/unpack.ts";
import type { MassSums, UpdateSums } from "../pagerank/kernel.ts";
import type { ResultFile } from "../results/checksummed-file.ts";
import type { Counted } from "../steps/graph/count.ts";
import type { Routed } from "../steps/graph/route.ts";
import type { Sharding } from "../steps/graph/shard.ts";
import type { Weighed } from "../steps/graph/weigh.ts";
import type { Gathered } from "../steps/parse/gather.ts";
import type { Parsed } from "../steps/parse/parse.ts";
import type { Rounds } from "../steps/rank/check.ts";
import type { Plan } from "../steps/read/plan.ts";
import type { SurveyedRequest } from "../steps/read/survey.ts";
import type { Followed } from "../steps/titles/follow.ts";
import type { Numbered } from "../steps/titles/number.ts";
import type { Resolved } from "../steps/titles/resolve.ts";
import type { Sorted } from "../steps/write/sort.ts";

/** What each step's receipt holds. */
export interface StepResults {
  survey: SurveyedRequest;
  unpack: Unpacked;
  plan: Plan;
  parse: Parsed;
  gather: Gathered;
  resolve: Resolved;
  follow: Followed;
  number: Numbered;
  shard: Sharding;
  route: Routed;
  build: BlockCounts;
  prune: null;
  amend: BlockCounts;
  weigh: Weighed;
  count: Counted;
  solve: Rounds;
  map: MassSums;
  reduce: UpdateSums;
  check: Rounds;
  sort: Sorted;
  merge: ResultFile;
  export: ResultFile;
}
