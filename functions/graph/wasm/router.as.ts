// AssemblyScript: groups a batch of links by the pack that will hold them, with a counting sort. ../router.ts runs it,
// and ../page-numbers.ts explains the values of a link's ends.

const ID_MASK: u32 = 0x7fffffff;
const FIRST_DROP: u32 = 0x7ffffff0;

export const BATCH_LINKS: u32 = 1 << 14;
/** This is `LIMITS.shards`, which also bounds the bands. */
const MAX_PACKS: u32 = 1024;
/** The index at which self-links are counted, after the drop reasons. */
const SELF_LINK: u32 = 4;

export const PAIRS = memory.data(8 * BATCH_LINKS, 16);
export const WEIGHTS = memory.data(8 * BATCH_LINKS, 16);
export const SORTED_PAIRS = memory.data(8 * BATCH_LINKS, 16);
export const SORTED_WEIGHTS = memory.data(8 * BATCH_LINKS, 16);
/** After `group`, the index in SORTED_PAIRS at which each pack's links end. */
export const ENDS = memory.data(4 * MAX_PACKS, 16);
/** After `group`, the number of the batch's links that were dropped for each reason. */
export const DROPS = memory.data(4 * (SELF_LINK + 1), 16);
/** Each link's pack, as a byte offset in ENDS. */
const PACKS = memory.data(2 * BATCH_LINKS, 16);

export function firstFreeByte(): usize {
  return __heap_base;
}

/** Replaces the local ids of numeric labels by page numbers. `table` is that of `Numbering` in titles/number-set.ts. */
export function renumber(count: u32, table: usize): void {
  for (let at: usize = 0; at < 8 * count; at += 4) {
    const label = <u32>(-2 - load<i32>(at, PAIRS));
    const entry = table + 8 * (label >> 5);
    store<u32>(at, load<u32>(entry, 4) + popcnt<u32>(load<u32>(entry) & ((1 << label) - 1)), PAIRS);
  }
}

/** Moves the links that count to the front, and counts them for each pack. Returns their number. */
function keep(count: u32, width: u32, bySource: bool, reverse: bool, dropSelfLinks: bool, weighted: bool): u32 {
  // Multiplying by this and shifting divides any page number by the width.
  const shift = <u64>(63 - clz<u32>(width - 1));
  const multiplier = ((<u64>1) << shift) / width + 1;
  let kept: u32 = 0;
  for (let link: u32 = 0; link < count; link++) {
    const from = load<u32>(8 * link, PAIRS);
    const to = load<u32>(8 * link, PAIRS + 4) & ID_MASK;
    // IGNORE_LINKS is the sign bit. Such a link was never part of the graph, so it does not count as dropped.
    if (<i32>from < 0) continue;
    if (to >= FIRST_DROP || (from === to && dropSelfLinks)) {
      const reason = 4 * select<u32>(to - FIRST_DROP, SELF_LINK, to >= FIRST_DROP);
      store<u32>(reason, load<u32>(reason, DROPS) + 1, DROPS);
      continue;
    }
    const source = select<u32>(to, from, reverse);
    const target = select<u32>(from, to, reverse);
    const pack = <u32>((<u64>select<u32>(source, target, bySource) * multiplier) >> shift);
    store<u32>(4 * pack, load<u32>(4 * pack, ENDS) + 1, ENDS);
    store<u16>(2 * kept, 4 * pack, PACKS);
    store<u32>(8 * kept, source - select<u32>(pack * width, 0, bySource), PAIRS);
    store<u32>(8 * kept, target, PAIRS + 4);
    if (weighted) store<f64>(8 * kept, load<f64>(8 * link, WEIGHTS), WEIGHTS);
    kept++;
  }
  return kept;
}

/** Sorts the batch. A pack has `width` pages, which are its links' sources if `bySource`, and otherwise their targets. */
export function group(
  count: u32,
  packs: u32,
  width: u32,
  bySource: bool,
  reverse: bool,
  dropSelfLinks: bool,
  weighted: bool,
): void {
  memory.fill(ENDS, 0, 4 * packs);
  memory.fill(DROPS, 0, 4 * (SELF_LINK + 1));
  const kept = keep(count, width, bySource, reverse, dropSelfLinks, weighted);
  for (let pack: u32 = 0, start: u32 = 0; pack < packs; pack++) {
    const links = load<u32>(4 * pack, ENDS);
    store<u32>(4 * pack, start, ENDS);
    start += links;
  }
  for (let link: u32 = 0; link < kept; link++) {
    const pack = <u32>load<u16>(2 * link, PACKS);
    const position = load<u32>(pack, ENDS);
    store<u32>(pack, position + 1, ENDS);
    store<u64>(8 * position, load<u64>(8 * link, PAIRS), SORTED_PAIRS);
    if (weighted) store<f64>(8 * position, load<f64>(8 * link, WEIGHTS), SORTED_WEIGHTS);
  }
}
