// Turns a wiki's pages into their Wikidata items, for `--by-item`.
import { prefixSums } from "../base/arrays.ts";
import type { JoinedPages } from "../formats/sql/in-memory-join.ts";
import type { Section } from "../store/pack.ts";
import { pickTitles, type TitleList, titleSections } from "../titles/title-list.ts";
import { keyOfItem } from "./item-keys.ts";

/** Sorts items' keys in place, and returns the distinct ones other than 0. */
export function distinctItems(items: Uint32Array): Uint32Array {
  items.sort();
  let count = 0;
  for (let i = 0, last = 0; i < items.length; i++) {
    if (items[i] !== last) items[count++] = items[i];
    last = items[i];
  }
  return items.subarray(0, count);
}

/** Returns how many of the ascending `numbers` are below `number`. */
export function countBelow(numbers: Uint32Array, number: number): number {
  let low = 0;
  for (let high = numbers.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (numbers[middle] < number) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Sorts titles by their target with a counting sort, and leaves out those whose target is -1. */
function sectionsByTarget(
  name: "sitelink" | "redirect",
  titles: TitleList,
  targets: Int32Array,
  pages: number,
): Section[] {
  const starts = new Uint32Array(pages + 1);
  for (const target of targets) if (target >= 0) starts[target + 1]++;
  prefixSums(starts);
  const next = starts.slice();
  const order = new Uint32Array(starts[pages]);
  for (let i = 0; i < targets.length; i++) if (targets[i] >= 0) order[next[targets[i]]++] = i;
  return [...titleSections(`${name}s`, pickTitles(titles, order)), [`${name}Starts`, starts]];
}

/**
 * Numbers a wiki's distinct items in the order of their keys. `numbers` gives each page's new number, or -1 if it has
 * no item. `sections` are those of the wiki graph, apart from its links.
 */
export function numberItems(pages: Omit<JoinedPages, "undeclared">): {
  count: number;
  numbers: Int32Array;
  sections: Section[];
} {
  const keys = pages.items?.map(keyOfItem) ?? new Uint32Array(pages.titles.bounds.length - 1);
  const distinct = distinctItems(keys.slice());
  const numbers = new Int32Array(keys.length).map((_, page) =>
    keys[page] > 0 ? countBelow(distinct, keys[page]) : -1,
  );
  const redirectTargets = new Int32Array(pages.redirectTargets.length).map((_, i) => numbers[pages.redirectTargets[i]]);
  const sections: Section[] = [
    ["itemKeys", distinct],
    ...sectionsByTarget("sitelink", pages.titles, numbers, distinct.length),
    ...sectionsByTarget("redirect", pages.redirects, redirectTargets, distinct.length),
  ];
  return { count: distinct.length, numbers, sections };
}
