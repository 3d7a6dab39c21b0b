// Estimates the size of the pack that one task of each step writes. Each pack's layout is documented in the code that
// writes it.
import { sum } from "../../functions/base/arrays.ts";
import { rowsPerChunk } from "../../functions/results/rank-ranges.ts";
import type { Plan } from "./plan.ts";
import type { Profile } from "./profile.ts";
import type { PackSize } from "./work.ts";

/** The typical size of a row of `ranks.tsv`, without its title. */
const ROW_BYTES = 36;
/** The typical size of an item's title with its offset, and of the wiki's name before a sitelink. */
const ITEM_BYTES = 13;
const WIKI_NAME_BYTES = 7;
/** A wiki's entry in the receipt of `combine` is as long as this many sections' entries in a pack's index. */
const SECTIONS_PER_WIKI = 8;
/** The same for a chunk's entry in the receipt of `sort`. */
const SECTIONS_PER_CHUNK = 3;

/** Estimates how many of `all` items appear in `draws` draws, when some are drawn far more often than others. */
function expectedDistinct(all: number, draws: number): number {
  return (all * draws) / Math.max(1, all + draws);
}

export class PackSizes {
  /** The bytes of one link stored as a pair of source and target. */
  readonly pairBytes: number;
  /** The bytes of one link in a block. */
  readonly linkBytes: number;
  /** The bytes of one title, with its offset. */
  readonly titleBytes: number;
  /** The bytes of one row of results. */
  readonly rowBytes: number;
  /** The bytes of one row of a sorted run, which has the score twice and an offset, but no rank. */
  readonly runRowBytes: number;
  /** The number of distinct titles in one split. */
  readonly titlesPerSplit: number;
  /** The bytes that one split sends to one partition. */
  readonly partitionInputBytes: number;
  /** The number of pages in one shard. */
  readonly pagesPerShard: number;
  /** The number of pages in one partition. */
  readonly pagesPerPartition: number;
  /** The bytes of partial sums that one map task passes to one reduce task. */
  readonly partialSumBytes: number;
  /** The bytes of one partition's counts of links to missing titles. */
  readonly wantedBytes: number;
  /** The size of each kind of pack. */
  readonly of: Record<
    | "parse"
    | "combine"
    | "resolve"
    | "gather"
    | "scatter"
    | "forward"
    | "titles"
    | "number"
    | "route"
    | "build"
    | "weigh"
    | "map"
    | "scores"
    | "sort",
    PackSize
  >;

  /** `keepsHistory` says whether the rounds store earlier vectors for Anderson acceleration. */
  constructor(
    { titles, titleBytes, redirects, wikis = [], stored, numbered }: Profile,
    plan: Plan,
    keepsHistory: boolean,
  ) {
    const { declared, weighted, byItem, pages, links, partitions, routes, shards, bands } = plan;
    const splits = Math.max(1, plan.splits);
    const records = declared ? pages + redirects : 0;
    // The links of wiki graphs get their weights only in `build`.
    this.pairBytes = weighted && wikis.length === 0 ? 16 : 8;
    this.linkBytes = byItem ? 6 : weighted ? 12 : 4;
    this.titleBytes = 4 + titleBytes;
    this.rowBytes = ROW_BYTES + titleBytes + (byItem ? ITEM_BYTES : 0);
    this.runRowBytes = this.rowBytes + 6;
    this.titlesPerSplit =
      splits === 1 ? titles : expectedDistinct(titles, (links + pages + 2 * redirects) / (splits - 1));
    const details = declared ? 5 : 0;
    this.partitionInputBytes =
      (this.titlesPerSplit * (this.titleBytes + details) + (16 * records) / splits) / partitions;
    this.pagesPerShard = pages / shards;
    this.pagesPerPartition = pages / partitions;
    this.partialSumBytes = this.pagesPerShard / 8 + (8 * expectedDistinct(pages, links / shards)) / shards;

    const pack = (sections: number, ...parts: number[]): PackSize => ({
      sections,
      bytes: parts.reduce((a, b) => a + b),
    });
    const globalIdBytes = (4 * this.titlesPerSplit * splits) / partitions;
    const blocks = shards > 1 ? bands : 1;
    const sitelinks = sum((stored?.wikis ?? wikis).map((wiki) => wiki.pages));
    // An item has a title, a label and two counts. A sitelink or a redirect has a title and a target.
    const itemTitleBytes =
      pages * (ITEM_BYTES + this.titleBytes + 6) + (sitelinks + redirects) * (WIKI_NAME_BYTES + this.titleBytes + 4);
    // A set of numbers takes two words for each 32 consecutive ones.
    const numberSetBytes = pages / 4;
    // A missing title is sent to its partition with its count of mentions.
    this.wantedBytes = declared ? (8 * Math.max(0, titles - pages - redirects)) / partitions : 0;
    this.of = {
      combine: pack(
        SECTIONS_PER_WIKI * wikis.length + routes + partitions,
        byItem ? 4 * (pages + sitelinks) + 8 * wikis.length * partitions : 0,
      ),
      parse: numbered
        ? pack(2, (links * this.pairBytes) / splits, numberSetBytes)
        : pack(
            partitions * (declared ? 5 : 2),
            (links * this.pairBytes + 12 * redirects) / splits,
            4 * this.titlesPerSplit,
            this.partitionInputBytes * partitions,
          ),
      resolve: pack(
        splits * (declared ? 2 : 1),
        (titles * (this.titleBytes + details) + 8 * redirects) / partitions,
        globalIdBytes,
      ),
      gather: pack(1, numbered ? numberSetBytes : 0),
      scatter: pack(partitions + 1, (12 * redirects) / splits),
      forward: pack(3, (4 * titles) / partitions),
      titles: byItem
        ? pack(12, itemTitleBytes / partitions)
        : pack(declared ? 5 : 2, (pages * this.titleBytes + redirects * (this.titleBytes + 4)) / partitions),
      number: pack(splits, globalIdBytes, this.wantedBytes),
      route: pack(bands, (links * this.pairBytes) / routes),
      // The pack holds a count of about one byte for each of its sources, and for each row of its blocks.
      build: pack(
        1 + blocks * (weighted ? 3 : 2),
        (links * this.linkBytes) / bands,
        this.pagesPerShard * (weighted ? 9 : 1),
        (pages * blocks) / bands,
      ),
      weigh: pack(weighted ? 4 : 3, this.pagesPerShard * (weighted ? 17 : 9)),
      map: pack(2 * shards, 8 * this.pagesPerShard, this.partialSumBytes * shards),
      scores: keepsHistory && shards > 1 ? pack(3, 16 * this.pagesPerShard) : pack(1, 8 * this.pagesPerShard),
      sort: pack((SECTIONS_PER_CHUNK * this.pagesPerPartition) / rowsPerChunk(pages, partitions, plan.ranges), 0),
    };
  }
}
