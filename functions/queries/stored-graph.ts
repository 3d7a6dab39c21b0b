// Reads a results folder's `graph/` for the queries. No other query file depends on its layout, which
// functions/results/graph-files.ts describes.

import { upTo } from "../base/arrays.ts";
import { readInLinks } from "../graph/blocks.ts";
import { bandSpan, type Grid, lengthOf, packOf, type Span, shardSpan } from "../graph/grid.ts";
import type { Links } from "../graph/links.ts";
import { type GraphPart, openGraphPart } from "../results/graph-files.ts";
import type { Manifest } from "../results/manifest.ts";
import { TitleIndex } from "../results/title-index.ts";
import type { Pack } from "../store/pack.ts";
import type { Store } from "../store/store.ts";
import { titleAt } from "../titles/title-list.ts";

/** The vectors of this many pages are held in memory at once. */
const PAGES_PER_SLICE = 2 ** 19;

/** The vectors of a range of pages within one shard. */
export interface ShardSlice {
  /** The first page, counted from the shard's start. */
  start: number;
  /** The scores, as probabilities. */
  scores: Float64Array;
  /** The number of each page's out-links, or the sum of their weights. */
  out: Uint32Array | Float64Array;
  /** The teleport weights of a personalised ranking. They are not normalised to a sum of 1. */
  teleport: Float64Array | undefined;
}

/** The titles, links and vectors of a finished ranking, read on demand. */
export class StoredGraph {
  readonly titleIndex: TitleIndex;
  readonly grid: Grid;

  constructor(
    private readonly address: string,
    private readonly manifest: Manifest,
    private readonly runStore: Store,
  ) {
    this.grid = manifest.grid;
    this.titleIndex = new TitleIndex((partition) => this.open("titles", partition), manifest.pageStarts, manifest.site);
  }

  /** Returns the title or the label of each page number, or "" for -1. Each partition is read at most once. */
  async titlesOf(pages: readonly number[], list: "pages" | "labels" = "pages"): Promise<string[]> {
    const titles = pages.map(() => "");
    for (const partition of upTo(this.titleIndex.partitions)) {
      const [first, next] = this.titleIndex.pageStarts.slice(partition);
      const inPartition = [...pages.keys()].filter((i) => pages[i] >= first && pages[i] < next);
      if (inPartition.length === 0) continue;
      const span: Span = {
        start: inPartition.reduce((min, i) => Math.min(min, pages[i]), next),
        end: inPartition.reduce((max, i) => Math.max(max, pages[i] + 1), first),
      };
      const spanTitles = await this.titleIndex.titles(span, list);
      for (const i of inPartition) titles[i] = titleAt(spanTitles, pages[i] - span.start);
    }
    return titles;
  }

  /** Returns a page's in-links from one shard, in the graph that was ranked. Sources count from the shard's start. */
  async inLinks(page: number, shard: number): Promise<Links> {
    const { grid } = this;
    const band = upTo(grid.bands).findIndex((index) => page < bandSpan(grid, index).end);
    const part = ["prune", "backlink"].includes(this.manifest.options.dangling) ? "ranked" : "links";
    return readInLinks(await this.open(part, packOf(grid, shard, band)), grid, band, page - bandSpan(grid, band).start);
  }

  /** Yields a shard's vectors, a slice at a time. */
  async *slices(shard: number): AsyncIterable<ShardSlice> {
    const [pages, scores] = await Promise.all([this.open("pages", shard), this.open("scores", shard)]);
    for (let start = 0; start < lengthOf(shardSpan(this.grid, shard)); start += PAGES_PER_SLICE) {
      const readDoubles = (pack: Pack<unknown>, name: string): Promise<Float64Array> =>
        pack.array(Float64Array, name, start, start + PAGES_PER_SLICE);
      yield {
        start,
        scores: await readDoubles(scores, "scores"),
        out: pages.has("outWeights")
          ? await readDoubles(pages, "outWeights")
          : await pages.array(Uint32Array, "outLinks", start, start + PAGES_PER_SLICE),
        teleport: pages.has("teleport") ? await readDoubles(pages, "teleport") : undefined,
      };
    }
  }

  private open(part: GraphPart, index: number): Promise<Pack<unknown>> {
    return openGraphPart(this.address, part, index, this.runStore);
  }
}
