// Applies the pointers of one partition's titles. Most depend on nothing but their source. The others also depend on a
// *neighbour*, which is a title that may lie in another partition:
//
// - A fallback applies only if its target is a page or has an alias.
// - A page's title is out of date if the key of the page's id leads to another title.
// - A redirect from a key, or a key's item, applies to the title that the key is an alias of.
// - A missing title stays missing for a redirect, even if another script has the page.
//
// So the task first finds its neighbours, and then applies their pointers together with its own.

import { Uint32List } from "../base/arrays.ts";
import { groupByPartition, type IdStarts } from "./global-ids.ts";
import { PAGE, POINTER } from "./marks.ts";
import { Pointers } from "./pointers.ts";

/** What a partition's task can read. Pointers come as in scattered-pointers.ts, split by split. */
export interface PointerSource {
  idStarts: IdStarts;
  /** Bit K is set if any split has a pointer of kind K. */
  kinds: number;
  /** The pointers whose source lies in the partition. */
  own: Uint32Array[];
  /** Reads the pointers of all partitions, and the keyed ones. */
  all(): AsyncIterable<Uint32Array>;
  marksOf(partition: number): Promise<Uint8Array>;
  /** Pairs of one of the partition's missing titles and the page that it names in another script, by global id. */
  otherScripts: Uint32Array;
}

const KEYED_KINDS = (1 << POINTER.keyedRedirect) | (1 << POINTER.item);
/** Without any pointer of these kinds, all that matters of a fallback's target is in its marks. */
const NEIGHBOUR_KINDS = KEYED_KINDS | (1 << POINTER.alias) | (1 << POINTER.pageId);

/** Numbers the partition's titles from 0, then its neighbours, and then all titles again by their global ids. */
export class Neighbourhood {
  /** The number of the partition's titles and its neighbours. */
  readonly size: number;
  /** One bit for each global id, if there are any neighbours. */
  private readonly isNeighbour: Uint8Array | undefined;

  /** `neighbours` are global ids in ascending order. */
  constructor(
    readonly first: number,
    readonly titles: number,
    readonly neighbours: Uint32Array,
  ) {
    this.size = titles + neighbours.length;
    if (neighbours.length === 0) return;
    this.isNeighbour = new Uint8Array((neighbours[neighbours.length - 1] >>> 3) + 1);
    for (const id of neighbours) this.isNeighbour[id >>> 3] |= 1 << (id & 7);
  }

  numberOf(id: number): number {
    if ((id - this.first) >>> 0 < this.titles) return id - this.first;
    const { isNeighbour, neighbours } = this;
    if (!isNeighbour || id >>> 3 >= isNeighbour.length || !((isNeighbour[id >>> 3] >>> (id & 7)) & 1))
      return this.size + id;
    let low = 0;
    for (let high = neighbours.length - 1; low < high; ) {
      const middle = (low + high) >>> 1;
      if (neighbours[middle] < id) low = middle + 1;
      else high = middle;
    }
    return this.titles + low;
  }

  globalIdOf(number: number): number {
    if (number >= this.size) return number - this.size;
    return number < this.titles ? this.first + number : this.neighbours[number - this.titles];
  }
}

async function findNeighbours(source: PointerSource, first: number, marks: Uint8Array): Promise<Uint32Array> {
  const found = new Uint32List();
  for (const pointers of source.own) {
    for (let at = 0; at < pointers.length; at += 3)
      if (pointers[at] === POINTER.fallback || pointers[at] === POINTER.pageId) found.push(pointers[at + 2]);
  }
  const isOwn = (id: number): boolean => id >= first && id < first + marks.length;
  const [needsKeys, needsRedirects] = [(source.kinds & KEYED_KINDS) !== 0, source.otherScripts.length > 0];
  const addSources = (pointers: Uint32Array): void => {
    for (let at = 0; at < pointers.length; at += 3) {
      if (!isOwn(pointers[at + 2])) continue;
      const isPage = (marks[pointers[at + 2] - first] & PAGE) !== 0;
      if (isPage ? needsKeys && pointers[at] === POINTER.alias : needsRedirects && pointers[at] === POINTER.redirect)
        found.push(pointers[at + 1]);
    }
  };
  if (needsKeys || needsRedirects) for await (const pointers of source.all()) addSources(pointers);
  return found.values.sort().filter((id, index, ids) => !isOwn(id) && id !== ids[index - 1]);
}

/** Adds the pointers of the partition's titles and of its neighbours, except those that need a neighbour's neighbours. */
function addPointers(triples: Uint32Array, ids: Neighbourhood, pointers: Pointers): void {
  for (let at = 0; at < triples.length; at += 3) {
    const kind = triples[at];
    const from = ids.numberOf(triples[at + 1]);
    if (from >= (kind === POINTER.fallback || kind === POINTER.pageId ? ids.titles : ids.size)) continue;
    pointers.add(kind, from, kind === POINTER.item ? triples[at + 2] : ids.numberOf(triples[at + 2]));
  }
}

/** The outcome for a partition. All its ids are the numbers that `ids` gives, and only those of its titles are final. */
export interface PartitionPointers {
  ids: Neighbourhood;
  pointers: Pointers;
  /** See `Pointers.addOtherScripts`. */
  forLinksOnly: Uint32Array;
}

export async function applyPointers(source: PointerSource, partition: number): Promise<PartitionPointers> {
  const { idStarts, kinds, otherScripts } = source;
  const ownMarks = await source.marksOf(partition);
  const neighbours = await findNeighbours(source, idStarts[partition], ownMarks);
  const ids = new Neighbourhood(idStarts[partition], ownMarks.length, neighbours);
  const marks = new Uint8Array(ids.size);
  marks.set(ownMarks);
  for (const [other, indexes] of groupByPartition(idStarts, neighbours).entries()) {
    if (indexes.length === 0) continue;
    const otherMarks = await source.marksOf(other);
    for (const index of indexes) marks[ids.titles + index] = otherMarks[neighbours[index] - idStarts[other]];
  }

  const pointers = new Pointers(marks);
  const needsAll =
    kinds & KEYED_KINDS || (neighbours.length > 0 && (kinds & NEIGHBOUR_KINDS || otherScripts.length > 0));
  for await (const triples of needsAll ? source.all() : source.own) addPointers(triples, ids, pointers);
  pointers.applyDeferred();
  return { ids, pointers, forLinksOnly: pointers.addOtherScripts(otherScripts.map((id) => ids.numberOf(id))) };
}
