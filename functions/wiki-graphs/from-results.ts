// Makes a wiki graph of a wiki's stored results, which thus stand in for its dumps under `--by-item`.
import { concatenate, upTo } from "../base/arrays.ts";
import { BadInput } from "../base/errors.ts";
import type { JoinedPages } from "../formats/sql/in-memory-join.ts";
import { readBlock } from "../graph/blocks.ts";
import { bandSpan, blocksIn, shardSpan } from "../graph/grid.ts";
import { linksOf } from "../graph/tiles.ts";
import type { Input } from "../inputs/survey.ts";
import { openGraphPart } from "../results/graph-files.ts";
import { type Manifest, requireUnchanged } from "../results/manifest.ts";
import { bytesOf, type Section, writePack } from "../store/pack.ts";
import type { Store } from "../store/store.ts";
import { readTitles } from "../titles/title-list.ts";
import { TitleListBuilder } from "../titles/title-list-builder.ts";
import { numberItems } from "./items.ts";
import type { WikiGraphInfo } from "./wiki-graph.ts";

/** Throws `BadInput` unless the results are of one wiki whose pages have items. */
export async function requireItems({ address, name }: Input, manifest: Manifest, store: Store): Promise<void> {
  if (manifest.options.byItem) {
    throw new BadInput(
      `${name} is already a ranking by item, which cannot be joined with other inputs.\nGive it alone, or give each wiki's own dumps or results.`,
    );
  }
  if ((await openGraphPart(address, "titles", 0, store)).has("items")) return;
  throw new BadInput(
    `${name} holds results without Wikidata items, which --by-item needs.\nRank that wiki's SQL dumps again, with its page_props table.`,
  );
}

async function readPages(address: string, { pageStarts }: Manifest, store: Store): Promise<JoinedPages> {
  const [titles, redirects] = [new TitleListBuilder(), new TitleListBuilder()];
  const [items, targets, undeclared]: [Uint32Array[], Uint32Array[], Uint8Array[]] = [[], [], []];
  for (const partition of upTo(pageStarts.length - 1)) {
    const pack = await openGraphPart(address, "titles", partition, store);
    titles.addAll(await readTitles(pack, "pages"));
    redirects.addAll(await readTitles(pack, "redirects"));
    items.push(await pack.array(Uint32Array, "items"));
    targets.push(await pack.array(Uint32Array, "redirectTargets"));
    undeclared.push(pack.has("undeclared") ? await pack.read("undeclared") : new Uint8Array(items[partition].length));
  }
  return {
    titles: titles.titles,
    items: concatenate(Uint32Array, items),
    undeclared: concatenate(Uint8Array, undeclared),
    redirects: redirects.titles,
    redirectTargets: concatenate(Uint32Array, targets),
  };
}

/** Replaces the links' ends by their `numbers`, in place, and returns the links whose ends both have one. */
function renumber(pairs: Uint32Array, numbers: Int32Array, reverse: boolean): Uint32Array {
  let kept = 0;
  for (let at = 0; at < pairs.length; at += 2) {
    const source = numbers[pairs[at]];
    const target = numbers[pairs[at + 1]];
    if (source < 0 || target < 0) continue;
    pairs[kept++] = reverse ? target : source;
    pairs[kept++] = reverse ? source : target;
  }
  return pairs.subarray(0, kept);
}

export async function convertResults(
  { address, name }: Input,
  manifest: Manifest,
  store: Store,
  key: string,
): Promise<WikiGraphInfo> {
  const { grid, options, warnings } = manifest;
  const pages = await readPages(address, manifest, store);
  const { count, numbers, sections } = numberItems(pages);
  let links = 0;
  async function* storedLinks(): AsyncIterable<Uint8Array> {
    for (const index of upTo(grid.bands)) {
      const pack = await openGraphPart(address, "links", index, store);
      const { shard, bands } = blocksIn(grid, index);
      for (const band of bands) {
        const { pairs } = linksOf(
          await readBlock(pack, grid, band),
          shardSpan(grid, shard).start,
          bandSpan(grid, band).start,
        );
        // A graph that was ranked with --reverse is stored that way, and is turned back here.
        const kept = renumber(pairs, numbers, options.reverse);
        links += kept.length / 2;
        yield bytesOf(kept);
      }
    }
    await requireUnchanged(address, manifest, name, store);
  }
  const created = Date.now();
  const info = (): WikiGraphInfo => ({
    pages: count,
    articles: pages.undeclared.reduce((declared, flag) => declared - flag, numbers.length),
    links,
    dropped: { ...manifest.dropped, noItem: manifest.links - links },
    wanted: [],
    warnings,
    created,
  });
  await writePack(store, key, [...sections, ["links/pairs", storedLinks()] as Section], info);
  return info();
}
