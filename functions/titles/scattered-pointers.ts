// Sends each of a split's pointers to the partition of its source. The split's pack from the step `scatter` holds them as
// triples of a kind and two global ids, in the input's order:
//
//   P       the pointers whose source lies in partition P
//   keyed   the redirects from keys and the items, which apply to the page of a key, in whichever partition that is

import { Uint32List } from "../base/arrays.ts";
import { ID_MASK, IGNORE_LINKS } from "../graph/page-numbers.ts";
import { type IdStarts, partitionOf } from "./global-ids.ts";
import { POINTER } from "./marks.ts";

export interface ScatteredPointers {
  byPartition: Uint32Array[];
  keyed: Uint32Array;
  /** Bit K is set if there is a pointer of kind K. */
  kinds: number;
}

/** `pointers` is as in a split's pack. Its ends are indexes into `globalIds`, which may have IGNORE_LINKS set. */
export function scatterPointers(pointers: Uint32Array, globalIds: Uint32Array, idStarts: IdStarts): ScatteredPointers {
  const lists = idStarts.slice(1).map(() => new Uint32List());
  const keyed = new Uint32List();
  let kinds = 0;
  for (let at = 0; at < pointers.length; at += 3) {
    const kind = pointers[at];
    const source = globalIds[pointers[at + 1]];
    // A redirect or a page's id counts only if it comes from the title's newest record.
    if (source & IGNORE_LINKS && (kind === POINTER.redirect || kind === POINTER.pageId)) continue;
    const isKeyed = kind === POINTER.item || kind === POINTER.keyedRedirect;
    const list = isKeyed ? keyed : lists[partitionOf(idStarts, source & ID_MASK)];
    list.push(kind);
    list.push(source & ID_MASK);
    list.push(kind === POINTER.item ? pointers[at + 2] : globalIds[pointers[at + 2]] & ID_MASK);
    kinds |= 1 << kind;
  }
  return { byPartition: lists.map(({ values }) => values), keyed: keyed.values, kinds };
}
