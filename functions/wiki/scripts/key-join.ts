// Finds the pages that missing titles name in another script (see converter.ts). Only `resolve` knows
// which titles are missing, and it sees each title once, so that step converts them. `follow` then joins the keys of all
// partitions. A partition's pack has these sections for that:
//
//   pageKeys/…, pageKeys/ids         the keys of the pages and redirects, and the id of each key's title
//   pageKeys/precedence              for each key, the number that decides between two pages that have it
//   missingKeys/…, missingKeys/ids   the keys of the missing titles that are linked to, each title's best key first
import { growArray, sum, Uint32List } from "../../base/arrays.ts";
import type { Pack, Section } from "../../store/pack.ts";
import { Dictionary } from "../../titles/dictionary.ts";
import { FOREIGN, PAGE, REDIRECT, UNCOUNTED } from "../../titles/marks.ts";
import type { MergedTitles } from "../../titles/partition.ts";
import { readTitles, type TitleList, titleAt, titleSections } from "../../titles/title-list.ts";
import { precedenceOf, type ScriptConverter } from "./converter.ts";

/** The memory that the join takes for a page's key, besides its text, with the room that growing arrays leave unused. */
const BYTES_PER_KEY = 64;

/** Collects keys, each with the id of its title. */
class KeyList {
  private readonly keys = new Dictionary();
  private readonly ids = new Uint32List();

  add(key: string, id: number): void {
    this.keys.appendText(key);
    this.ids.push(id);
  }

  sections(name: string): Section[] {
    return [...titleSections(name, this.keys.titles), [`${name}/ids`, this.ids.values]];
  }
}

/** Returns the sections that are listed at the top of this file. */
export function scriptKeySections({ titles, marks, mentions }: MergedTitles, converter: ScriptConverter): Section[] {
  const [pages, missing, precedence] = [new KeyList(), new KeyList(), new Uint32List()];
  for (let id = 0; id < marks.length; id++) {
    if (marks[id] & PAGE) {
      // A link to a page that is not ranked is dropped either way, unless that page is a redirect.
      if ((marks[id] & (UNCOUNTED | REDIRECT)) === UNCOUNTED) continue;
      const title = titleAt(titles, id);
      for (const key of converter.keysOfPage(title)) {
        pages.add(key, id);
        precedence.push(precedenceOf(title));
      }
    } else if (mentions[id] > 0 && !(marks[id] & FOREIGN)) {
      for (const key of converter.keysOfMissing(titleAt(titles, id))) missing.add(key, id);
    }
  }
  return [
    ...pages.sections("pageKeys"),
    ["pageKeys/precedence", precedence.values],
    ...missing.sections("missingKeys"),
  ];
}

/** Returns the pass, out of `passes`, in which a key is joined. */
function passOf({ bounds, bytes }: TitleList, key: number, passes: number): number {
  let total = 0;
  for (let at = bounds[key]; passes > 1 && at < bounds[key + 1]; at++) total += bytes[at];
  return total % passes;
}

/** Returns the pages' keys of one pass, and the global id of the page that each key leads to. */
async function readPageKeys(
  packs: readonly Pack<unknown>[],
  idStarts: readonly number[],
  pass: number,
  passes: number,
): Promise<{ keys: Dictionary; pages: Uint32Array }> {
  const keys = new Dictionary();
  let [pages, best] = [new Uint32Array(256), new Uint32Array(256)];
  for (const [partition, pack] of packs.entries()) {
    const [list, ids, precedence] = await Promise.all([
      readTitles(pack, "pageKeys"),
      pack.array(Uint32Array, "pageKeys/ids"),
      pack.array(Uint32Array, "pageKeys/precedence"),
    ]);
    for (let i = 0; i < ids.length; i++) {
      if (passOf(list, i, passes) !== pass) continue;
      const known = keys.size;
      const key = keys.add(list.bytes, list.bounds[i], list.bounds[i + 1]);
      if (key === pages.length) [pages, best] = [growArray(pages, 0), growArray(best, 0)];
      if (key < known && best[key] <= precedence[i]) continue;
      pages[key] = idStarts[partition] + ids[i];
      best[key] = precedence[i];
    }
  }
  return { keys, pages };
}

/**
 * Returns pairs of global ids: a missing title, and the page or redirect that it names in another script. If the pages'
 * keys would take more than `maxBytes`, they are joined in several passes.
 */
export async function joinScriptKeys(
  packs: readonly Pack<unknown>[],
  idStarts: readonly number[],
  maxBytes: number,
): Promise<Uint32Array> {
  const bytesOf = (pack: Pack<unknown>): number =>
    2 * pack.size("pageKeys/bytes") + (BYTES_PER_KEY * pack.size("pageKeys/ids")) / Uint32Array.BYTES_PER_ELEMENT;
  const passes = Math.ceil(sum(packs.map(bytesOf)) / maxBytes);
  /** For each partition, triples of a key's index, its missing title and its page. */
  const matches = packs.map(() => new Uint32List());
  for (let pass = 0; pass < passes; pass++) {
    const { keys, pages } = await readPageKeys(packs, idStarts, pass, passes);
    for (const [partition, pack] of packs.entries()) {
      const [list, ids] = await Promise.all([
        readTitles(pack, "missingKeys"),
        pack.array(Uint32Array, "missingKeys/ids"),
      ]);
      const found = keys.findAll(list);
      for (let i = 0; i < found.length; i++) {
        if (found[i] < 0) continue;
        for (const value of [i, idStarts[partition] + ids[i], pages[found[i]]]) matches[partition].push(value);
      }
    }
  }
  const pairs = new Uint32List();
  for (const { values } of matches) addBestMatches(values, pairs);
  return pairs.values;
}

/** Adds each missing title of one partition to `pairs`, with the page of its earliest key. */
function addBestMatches(triples: Uint32Array, pairs: Uint32List): void {
  const starts = Uint32Array.from({ length: triples.length / 3 }, (_, index) => 3 * index);
  let previous = -1;
  for (const at of starts.sort((a, b) => triples[a] - triples[b])) {
    if (triples[at + 1] === previous) continue;
    previous = triples[at + 1];
    pairs.push(previous);
    pairs.push(triples[at + 2]);
  }
}
