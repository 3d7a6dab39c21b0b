// All that the queries know of the form of `graph/`: see functions/results/manifest.ts.

import { upTo } from "../base/arrays.ts";
import { readInLinks } from "../graph/blocks.ts";
import { bandSpan, type Grid, lengthOf, packOf, type Span, shardSpan } from "../graph/grid.ts";
import type { Links } from "../graph/links.ts";
import { type GraphPart, type Manifest, openGraphPart } from "../results/manifest.ts";
import { TitleIndex } from "../results/title-index.ts";
import type { Pack } from "../store/pack.ts";
import type { Store } from "../store/store.ts";
import { titleAt } from "../titles/title-list.ts";

/** Pages whose vectors are held at once. */
const SLICE = 2 ** 19;

/** Vectors over some pages of one shard. */
export interface Slice {
  /** The first page, counted from the shard's start. */
  start: number;
  /** As probabilities. */
  scores: Float64Array;
  /** The number of each page's out-links, or the sum of their weights. */
  out: Uint32Array | Float64Array;
  /** For a personalised ranking; not scaled to a sum of 1. */
  teleport: Float64Array | undefined;
}

export class StoredGraph {
  readonly catalogue: TitleIndex;
  readonly grid: Grid;

  constructor(
    private readonly address: string,
    private readonly manifest: Manifest,
    private readonly own: Store,
  ) {
    this.grid = manifest.grid;
    this.catalogue = new TitleIndex((partition) => this.open("titles", partition), manifest.pageStarts, manifest.site);
  }

  /** Empty for -1, which is no page. Each partition is read once at most, however many pages there are. */
  async titlesOf(pages: readonly number[]): Promise<string[]> {
    const titles = pages.map(() => "");
    for (const partition of upTo(this.catalogue.partitions)) {
      const [first, next] = this.catalogue.starts.slice(partition);
      const here = [...pages.keys()].filter((i) => pages[i] >= first && pages[i] < next);
      if (here.length === 0) continue;
      const span: Span = {
        start: here.reduce((least, i) => Math.min(least, pages[i]), next),
        end: here.reduce((most, i) => Math.max(most, pages[i] + 1), first),
      };
      const listed = await this.catalogue.titles(span);
      for (const i of here) titles[i] = titleAt(listed, pages[i] - span.start);
    }
    return titles;
  }

  /** A page's in-links from one shard, in the graph that was ranked. Sources count from the shard's start. */
  async inLinks(page: number, shard: number): Promise<Links> {
    const { grid } = this;
    const band = upTo(grid.bands).findIndex((index) => page < bandSpan(grid, index).end);
    const part = ["prune", "backlink"].includes(this.manifest.options.dangling) ? "ranked" : "links";
    return readInLinks(await this.open(part, packOf(grid, shard, band)), grid, band, page - bandSpan(grid, band).start);
  }

  async *slices(shard: number): AsyncIterable<Slice> {
    const [pages, scores] = await Promise.all([this.open("pages", shard), this.open("scores", shard)]);
    for (let start = 0; start < lengthOf(shardSpan(this.grid, shard)); start += SLICE) {
      const doubles = (pack: Pack<unknown>, name: string): Promise<Float64Array> =>
        pack.array(Float64Array, name, start, start + SLICE);
      yield {
        start,
        scores: await doubles(scores, "scores"),
        out: pages.has("outWeights")
          ? await doubles(pages, "outWeights")
          : await pages.array(Uint32Array, "outLinks", start, start + SLICE),
        teleport: pages.has("teleport") ? await doubles(pages, "teleport") : undefined,
      };
    }
  }

  private open(part: GraphPart, index: number): Promise<Pack<unknown>> {
    return openGraphPart(this.address, part, index, this.own);
  }
}
