// Breaks one page's score down into the terms of the formula in docs/ranking.md, evaluated on the published scores:
//
//   score = d Σ share(giver) score(giver)  +  (1 - d) teleport  +  d dangling teleport  +  remainder
//
// A giver is a page that links to this one. The remainder exists because the last round computed the score from the
// previous round's scores, not from the published ones. It is the amount by which one more round would lower the
// score. The remainders of all pages add up to at most d times the last round's change.

import { shardSpan } from "../graph/grid.ts";
import type { Links } from "../graph/links.ts";
import { TopK } from "../results/top-k.ts";
import { type FoundPage, lookUp, unknownTitlesError } from "./lookup.ts";
import type { ResultsFolder } from "./results-folder.ts";
import type { ShardSlice, StoredGraph } from "./stored-graph.ts";

/** A page that links to the explained page. */
export interface Giver {
  title: string;
  /** The item's label, in a ranking by item. */
  label?: string;
  /** The score that this page passes to the explained page: the damping factor times `share` times `score`. */
  gives: number;
  /** The linking page's score. */
  score: number;
  /** The fraction of this page's out-links, or of their weight, that leads to the explained page. */
  share: number;
}

/** Where a page's score comes from. `score` is the sum of every `gives`, `teleport`, `dangling` and `remainder`. */
export interface Explanation extends Omit<FoundPage, "found"> {
  /** The linking pages that give the most score, in descending order. */
  givers: Giver[];
  /** The linking pages that are not listed. */
  others: { count: number; gives: number };
  /** The score that comes from random jumps. */
  teleport: number;
  /** The score that comes from pages without out-links, which is distributed like the random jumps. */
  dangling: number;
  /** The residual that is left because the rounds stopped before exact convergence. It may be negative. */
  remainder: number;
}

/** Accumulates the formula's terms for one page in a pass over all pages. Scores are probabilities here. */
class ScoreTerms {
  readonly topGivers: TopK<Pick<Giver, "score" | "share"> & { page: number }>;
  givers = 0;
  /** The sum of share times score over all givers, before damping. */
  inflow = 0;
  danglingMass = 0;
  /** The sum of all teleport weights, which is 0 unless the ranking is personalised. */
  teleportTotal = 0;
  pageTeleport = 0;
  pageScore = 0;

  constructor(
    private readonly page: number,
    limit: number,
  ) {
    this.topGivers = new TopK(limit);
  }

  /** Adds one slice of a shard. The links are the explained page's in-links from the whole shard. */
  add({ start, scores, out, teleport }: ShardSlice, { pairs, weights }: Links, shardStart: number): void {
    const first = shardStart + start;
    // Repeated links add up. A link of weight 0 has no share, but its source still counts as a giver.
    const shares = new Float64Array(scores.length);
    const linking = new Uint8Array(scores.length);
    for (let link = 0; 2 * link < pairs.length; link++) {
      const i = pairs[2 * link] - start;
      if (i < 0 || i >= scores.length) continue;
      linking[i] = 1;
      if (out[i] > 0) shares[i] += (weights?.[link] ?? 1) / out[i];
    }
    for (let i = 0; i < scores.length; i++) {
      if (out[i] === 0) this.danglingMass += scores[i];
      if (teleport) this.teleportTotal += teleport[i];
      if (!linking[i]) continue;
      this.givers++;
      this.inflow += shares[i] * scores[i];
      this.topGivers.offer(shares[i] * scores[i], { page: first + i, score: scores[i], share: shares[i] });
    }
    if (this.page < first || this.page >= first + scores.length) return;
    this.pageScore = scores[this.page - first];
    this.pageTeleport = teleport?.[this.page - first] ?? 0;
  }
}

async function sumTerms(graph: StoredGraph, page: number, limit: number): Promise<ScoreTerms> {
  const terms = new ScoreTerms(page, limit);
  for (let shard = 0; shard < graph.grid.shards; shard++) {
    const links = await graph.inLinks(page, shard);
    for await (const slice of graph.slices(shard)) terms.add(slice, links, shardSpan(graph.grid, shard).start);
  }
  return terms;
}

/** Explains a page's score, and lists up to `limit` givers. It throws `BadInput` for an unknown title. @internal */
export async function explainPage(results: ResultsFolder, title: string, limit: number): Promise<Explanation> {
  const graph = await results.graph();
  const { answers, pages: numbers } = await lookUp(results, graph, [title]);
  const [answer] = answers;
  if (!answer.found) throw unknownTitlesError(results.name, [answer]);
  const { found: _, ...page } = answer;

  const { options, pages } = results.summary;
  const { damping } = options;
  const scale = options.scale === "pages" ? pages : 1;
  const terms = await sumTerms(graph, numbers[0], limit);
  if (terms.pageScore * scale !== page.score)
    throw results.inconsistencyError("ranks.tsv and graph/ have different scores");

  const listed = terms.topGivers.items;
  const listedPages = listed.map((giver) => giver.page);
  const titles = await graph.titlesOf(listedPages);
  const labels = options.byItem ? await graph.titlesOf(listedPages, "labels") : undefined;
  const givers = listed
    .map(({ score, share }, i) => ({
      title: titles[i],
      ...(labels && { label: labels[i] }),
      gives: damping * share * score * scale,
      score: score * scale,
      share,
    }))
    .sort((a, b) => b.gives - a.gives || (a.title < b.title ? -1 : 1));
  const listedTotal = givers.reduce((sum, { gives }) => sum + gives, 0);
  const count = terms.givers - givers.length;
  const others = { count, gives: count > 0 ? Math.max(0, damping * scale * terms.inflow - listedTotal) : 0 };
  const teleportShare = scale * (terms.teleportTotal > 0 ? terms.pageTeleport / terms.teleportTotal : 1 / pages);
  const teleport = (1 - damping) * teleportShare;
  const dangling = options.dangling === "ignore" ? 0 : damping * terms.danglingMass * teleportShare;
  const remainder = page.score - (listedTotal + others.gives + teleport + dangling);
  return { ...page, givers, others, teleport, dangling, remainder };
}
