// Builds one partition of the title index of a ranking by item, from the wikis' sitelinks.
import { Uint32List } from "../base/arrays.ts";
import type { Pack, Section } from "../store/pack.ts";
import { readTitles, type TitleList, titleSections, viewOf } from "../titles/title-list.ts";
import { TitleListBuilder } from "../titles/title-list-builder.ts";
import { itemOfKey } from "./item-keys.ts";
import { countBelow } from "./items.ts";

/** Titles grouped by item: those of item i are the titles `starts[i]` up to `starts[i + 1]`. */
interface GroupedTitles {
  titles: TitleList;
  starts: Uint32Array;
}

/** What one wiki has for a range of items. */
export interface WikiSlice {
  /** The items' keys (see item-keys.ts). */
  items: Uint32Array;
  sitelinks: GroupedTitles;
  redirects: GroupedTitles;
}

/** Reads the pages `start` up to `end` of a wiki graph. */
export async function readWikiSlice(pack: Pack<unknown>, start: number, end: number): Promise<WikiSlice> {
  async function readGrouped(name: "sitelink" | "redirect"): Promise<GroupedTitles> {
    const starts = await pack.array(Uint32Array, `${name}Starts`, start, end + 1);
    const [first] = starts;
    return {
      titles: await readTitles(pack, `${name}s`, first, starts[end - start]),
      starts: starts.map((at) => at - first),
    };
  }
  const [items, sitelinks, redirects] = await Promise.all([
    pack.array(Uint32Array, "itemKeys", start, end),
    readGrouped("sitelink"),
    readGrouped("redirect"),
  ]);
  return { items, sitelinks, redirects };
}

/** Returns the first in code point order of the titles `start` up to `end`. There is nearly always just one. */
function firstTitle({ bounds, bytes }: TitleList, start: number, end: number): number {
  const title = (index: number): Uint8Array => bytes.subarray(bounds[index], bounds[index + 1]);
  let first = start;
  for (let other = start + 1; other < end; other++) if (Buffer.compare(title(other), title(first)) < 0) first = other;
  return first;
}

export class ItemTitles {
  private readonly sitelinks = new TitleListBuilder();
  private readonly sitelinkTargets = new Uint32List();
  private readonly redirects = new TitleListBuilder();
  private readonly redirectTargets = new Uint32List();
  private readonly wikiCounts: Uint32Array;
  private readonly labelWikis: Uint16Array;
  /** For each item, the sitelink that gives its label, and the length of the wiki's name and colon before that. */
  private readonly labelSitelinks: Uint32Array;
  private readonly labelOffsets: Uint16Array;

  /** `items` has the keys of the partition's items, in ascending order. The first has the page number `firstPage`. */
  constructor(
    private readonly items: Uint32Array,
    private readonly firstPage: number,
  ) {
    this.wikiCounts = new Uint32Array(items.length);
    this.labelWikis = new Uint16Array(items.length);
    this.labelSitelinks = new Uint32Array(items.length);
    this.labelOffsets = new Uint16Array(items.length);
  }

  /** Adds a wiki, which is number `wiki` in the summary. An item gets its label from the first wiki that has it. */
  add(wiki: number, name: string, { items, sitelinks, redirects }: WikiSlice): void {
    const firstSitelink = this.sitelinks.addAll(sitelinks.titles, `${name}:`);
    this.redirects.addAll(redirects.titles, `${name}:`);
    const prefixLength = Buffer.byteLength(name) + 1;
    for (let i = 0; i < items.length; i++) {
      const index = countBelow(this.items, items[i]);
      for (let at = sitelinks.starts[i]; at < sitelinks.starts[i + 1]; at++)
        this.sitelinkTargets.push(this.firstPage + index);
      for (let at = redirects.starts[i]; at < redirects.starts[i + 1]; at++)
        this.redirectTargets.push(this.firstPage + index);
      if (this.wikiCounts[index]++ > 0) continue;
      this.labelWikis[index] = wiki;
      this.labelOffsets[index] = prefixLength;
      this.labelSitelinks[index] =
        firstSitelink + firstTitle(sitelinks.titles, sitelinks.starts[i], sitelinks.starts[i + 1]);
    }
  }

  sections(): Section[] {
    const [titles, labels] = [new TitleListBuilder(), new TitleListBuilder()];
    const sitelinks = this.sitelinks.titles;
    const spelling = Buffer.alloc(16);
    const [spellingView, sitelinkView] = [viewOf(spelling), viewOf(sitelinks.bytes)];
    for (let index = 0; index < this.items.length; index++) {
      titles.write(spellingView, 0, spelling.write(`Q${itemOfKey(this.items[index])}`, "latin1")).endTitle();
      const sitelink = this.labelSitelinks[index];
      labels
        .write(sitelinkView, sitelinks.bounds[sitelink] + this.labelOffsets[index], sitelinks.bounds[sitelink + 1])
        .endTitle();
    }
    return [
      ...titleSections("pages", titles.titles),
      ...titleSections("labels", labels.titles),
      ["labelWikis", this.labelWikis],
      ["wikiCounts", this.wikiCounts],
      ...titleSections("sitelinks", sitelinks),
      ["sitelinkTargets", this.sitelinkTargets.values],
      ...titleSections("redirects", this.redirects.titles),
      ["redirectTargets", this.redirectTargets.values],
    ];
  }
}
