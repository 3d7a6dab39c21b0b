// Takes one page's score apart by the formula of docs/ranking.md, with the published scores on its right-hand side:
//
//   score = d Σ share(giver) score(giver)  +  (1 - d) teleport  +  d dangling teleport  +  remainder
//
// The last round made the score from the scores before it. The remainder is what another round would take away, and
// all pages' remainders together are at most d times the last change.

import { shardSpan } from "../graph/grid.ts";
import type { Links } from "../graph/links.ts";
import { TopK } from "../results/top-k.ts";
import { type FoundPage, lookUp, unknownTitles } from "./lookup.ts";
import type { ResultsFolder } from "./results-folder.ts";
import type { Slice, StoredGraph } from "./stored-graph.ts";

/** A page that links to the one explained. */
export interface Giver {
  title: string;
  /** The damping, times `share`, times `score`. */
  gives: number;
  /** Its own score. */
  score: number;
  /** The part of its out-links, or of their weight, that leads to the page explained. */
  share: number;
}

/** What `givers` and `others` give, `teleport`, `dangling` and `remainder` add up to `score`. */
export interface Explanation extends Omit<FoundPage, "found"> {
  /** Those that give most. */
  givers: Giver[];
  /** The linking pages that are not listed. */
  others: { count: number; gives: number };
  /** From random jumps. */
  teleport: number;
  /** From pages without out-links, whose score is passed on as teleports go. */
  dangling: number;
  /** What is left because the rounds stopped; it may be negative. */
  remainder: number;
}

/** Sums over all pages, as probabilities. */
class Tally {
  readonly greatest: TopK<Omit<Giver, "title" | "gives"> & { page: number }>;
  givers = 0;
  inflow = 0;
  danglingMass = 0;
  teleportTotal = 0;
  ownTeleport = 0;
  ownScore = 0;

  constructor(
    private readonly page: number,
    most: number,
  ) {
    this.greatest = new TopK(most);
  }

  add({ start, scores, out, teleport }: Slice, { pairs, weights }: Links, shardStart: number): void {
    const first = shardStart + start;
    // A link may be there several times, and one of weight 0 still makes its source a giver.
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
      this.greatest.offer(shares[i] * scores[i], { page: first + i, score: scores[i], share: shares[i] });
    }
    if (this.page < first || this.page >= first + scores.length) return;
    this.ownScore = scores[this.page - first];
    this.ownTeleport = teleport?.[this.page - first] ?? 0;
  }
}

async function tallyOf(graph: StoredGraph, page: number, most: number): Promise<Tally> {
  const tally = new Tally(page, most);
  for (let shard = 0; shard < graph.grid.shards; shard++) {
    const links = await graph.inLinks(page, shard);
    for await (const slice of graph.slices(shard)) tally.add(slice, links, shardSpan(graph.grid, shard).start);
  }
  return tally;
}

/** Lists at most `most` givers. @internal */
export async function explainPage(results: ResultsFolder, title: string, most: number): Promise<Explanation> {
  const graph = await results.graph();
  const { answers, pages: numbers } = await lookUp(results, graph, [title]);
  const [answer] = answers;
  if (!answer.found) throw unknownTitles(results.name, [answer]);
  const { found: _, ...page } = answer;

  const { options, pages } = results.summary;
  const { damping } = options;
  const scale = options.scale === "pages" ? pages : 1;
  const tally = await tallyOf(graph, numbers[0], most);
  if (tally.ownScore * scale !== page.score) throw results.atOdds("ranks.tsv and graph/ have different scores");

  const listed = tally.greatest.items;
  const titles = await graph.titlesOf(listed.map((giver) => giver.page));
  const givers = listed
    .map(({ score, share }, i) => ({
      title: titles[i],
      gives: damping * share * score * scale,
      score: score * scale,
      share,
    }))
    .sort((a, b) => b.gives - a.gives || (a.title < b.title ? -1 : 1));
  const given = givers.reduce((sum, { gives }) => sum + gives, 0);
  const count = tally.givers - givers.length;
  const others = { count, gives: count > 0 ? Math.max(0, damping * scale * tally.inflow - given) : 0 };
  const landing = scale * (tally.teleportTotal > 0 ? tally.ownTeleport / tally.teleportTotal : 1 / pages);
  const teleport = (1 - damping) * landing;
  const dangling = options.dangling === "ignore" ? 0 : damping * tally.danglingMass * landing;
  const remainder = page.score - (given + others.gives + teleport + dangling);
  return { ...page, givers, others, teleport, dangling, remainder };
}
