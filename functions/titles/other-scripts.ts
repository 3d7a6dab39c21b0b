// Finds the pages that one partition's missing titles name in another script. It reads the keys that
// ../wiki/scripts/keys.ts describes, and holds those of the partition's missing titles and of one partition's pages.

import { Uint32List } from "../base/arrays.ts";
import type { Pack } from "../store/pack.ts";
import { Dictionary } from "./dictionary.ts";
import type { IdStarts } from "./global-ids.ts";
import { NONE } from "./pointers.ts";
import { readTitles } from "./title-list.ts";

/** Returns the global id of the page that has each key, or NONE. The lowest precedence wins, and then the lowest id. */
async function findPages(keys: Dictionary, packs: readonly Pack<unknown>[], idStarts: IdStarts): Promise<Uint32Array> {
  const pages = new Uint32Array(keys.size).fill(NONE);
  const best = new Uint32Array(keys.size);
  for (const [partition, pack] of packs.entries()) {
    const [list, ids, precedence] = await Promise.all([
      readTitles(pack, "pageKeys"),
      pack.array(Uint32Array, "pageKeys/ids"),
      pack.array(Uint32Array, "pageKeys/precedence"),
    ]);
    const found = keys.findAll(list);
    for (let i = 0; i < found.length; i++) {
      const key = found[i];
      if (key < 0 || (pages[key] !== NONE && best[key] <= precedence[i])) continue;
      pages[key] = idStarts[partition] + ids[i];
      best[key] = precedence[i];
    }
  }
  return pages;
}

/** Returns pairs of global ids: a missing title, and the page or redirect of its earliest key that has one. */
export async function matchOtherScripts(
  packs: readonly Pack<unknown>[],
  idStarts: IdStarts,
  partition: number,
): Promise<Uint32Array> {
  const own = packs[partition];
  const [list, ids] = await Promise.all([readTitles(own, "missingKeys"), own.array(Uint32Array, "missingKeys/ids")]);
  const dictionary = new Dictionary(ids.length);
  const keys = dictionary.addAll(list);
  const pages = await findPages(dictionary, packs, idStarts);
  const pairs = new Uint32List();
  for (let i = 0, matched = -1; i < ids.length; i++) {
    if (pages[keys[i]] === NONE || ids[i] === matched) continue;
    matched = ids[i];
    pairs.push(idStarts[partition] + matched);
    pairs.push(pages[keys[i]]);
  }
  return pairs.values;
}
