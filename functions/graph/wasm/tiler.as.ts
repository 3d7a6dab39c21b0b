// AssemblyScript: the loops that sort a pack's links into tiles. ../tiler.ts runs them, and ../tiles.ts has the layout.
import { copyWeight } from "./sort-cells";

export { addEncodedCounts, encodeCounts } from "./counts";
export { sortCells } from "./sort-cells";

let bits: u32 = 0;
let tilesPerStrip: u32 = 0;
let tilesPerBand: u32 = 0;
let firstPage: u32 = 0;
let bandWidth: u32 = 1;
/** The bytes of a weight: 0, 2 or 8. */
let width: u32 = 0;

export function configure(
  stripBits: u32,
  perStrip: u32,
  perBand: u32,
  first: u32,
  pagesInBand: u32,
  weightBytes: u32,
): void {
  bits = stripBits;
  tilesPerStrip = perStrip;
  tilesPerBand = perBand;
  firstPage = first;
  bandWidth = pagesInBand;
  width = weightBytes;
}

/** Returns the link's tile in the high half, and its cell in the low half. */
function locate(pair: usize): u64 {
  const source = load<u32>(pair);
  let target = load<u32>(pair, 4) - firstPage;
  let tile = source >> (32 - bits);
  if (target >= bandWidth) {
    const band = target / bandWidth;
    target -= band * bandWidth;
    tile += band * tilesPerBand;
  }
  tile += (target >> bits) * tilesPerStrip;
  return ((<u64>tile) << 32) | <u64>((source << bits) | (target & ((1 << bits) - 1)));
}

/** Counts the links of each tile. It replaces each pair by its cell and its tile. */
export function countTiles(pairs: usize, links: u32, counts: usize): void {
  for (let pair = pairs, end = pairs + 8 * links; pair < end; pair += 8) {
    const located = inline.always(locate(pair));
    const count = counts + 4 * <u32>(located >> 32);
    store<u64>(pair, located);
    store<u32>(count, load<u32>(count) + 1);
  }
}

/** Writes each cell at its tile's cursor, and advances that. */
export function scatter(
  located: usize,
  weights: usize,
  links: u32,
  cursors: usize,
  cells: usize,
  cellWeights: usize,
): void {
  const weightBytes = width;
  for (let link: u32 = 0; link < links; link++) {
    const cursor = cursors + 4 * load<u32>(located + 8 * link, 4);
    const position = load<u32>(cursor);
    store<u32>(cursor, position + 1);
    store<u32>(cells + 4 * position, load<u32>(located + 8 * link));
    inline.always(copyWeight(weightBytes, weights, 4 * link, cellWeights, 4 * position));
  }
}

/** Replaces the wiki's number of each sorted link by 1, or by 0 if the link before is the same and of the same wiki. */
export function weighFirstOfEachWiki(count: u32, cells: usize, weights: usize): void {
  for (let link = count - 1; link > 0; link--) {
    const cell = cells + 4 * link;
    const wiki = weights + 2 * link;
    store<u16>(wiki, load<u32>(cell) !== load<u32>(cell - 4) || load<u16>(wiki) !== load<u16>(wiki - 2) ? 1 : 0);
  }
  store<u16>(weights, 1);
}

/**
 * Copies a tile's sorted cells to `to`, and counts their degrees. The arrays of degrees start at the tile's first source
 * and target. Returns the number of cells that it has kept.
 */
export function keepCells(count: u32, from: usize, to: usize, outLinks: usize, inLinks: usize, merges: bool): u32 {
  const shift = bits;
  const mask: u32 = (1 << shift) - 1;
  let out = to;
  for (let at = from, end = from + 4 * count, previous = ~load<u32>(from); at < end; at += 4) {
    const cell = load<u32>(at);
    const isKept = <u32>(cell !== previous) | <u32>!merges;
    const source = outLinks + 4 * (cell >> shift);
    const target = inLinks + 4 * (cell & mask);
    store<u32>(out, cell);
    store<u32>(source, load<u32>(source) + isKept);
    store<u32>(target, load<u32>(target) + isKept);
    out += 4 * isKept;
    previous = cell;
  }
  return <u32>((out - to) >> 2);
}

/** Writes the weight of each cell that `keepCells` keeps, and adds all weights to their sources' totals. */
export function keepWeights(count: u32, cells: usize, from: usize, to: usize, outWeights: usize, merges: bool): void {
  let out = to - width;
  let sum: f64 = 0;
  for (let link: u32 = 0; link < count; link++) {
    const cell = load<u32>(cells + 4 * link);
    if (link === 0 || !merges || cell !== load<u32>(cells + 4 * link - 4)) {
      out += width;
      sum = 0;
    }
    const weight = width === 8 ? load<f64>(from + 8 * link) : <f64>load<u16>(from + 2 * link);
    const source = outWeights + 8 * (cell >> bits);
    sum += weight;
    if (width === 8) store<f64>(out, sum);
    else store<u16>(out, <u32>sum);
    store<f64>(source, load<f64>(source) + weight);
  }
}
