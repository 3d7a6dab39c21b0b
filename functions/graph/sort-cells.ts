// Sorts the cells of one tile, with their weights, in WebAssembly (wasm/sort-cells.as.ts). The sort is stable, so the
// weights of duplicates are always added in the same order.
import { instantiate, reserve, type WasmExports } from "../base/wasm.ts";
import type { Cells } from "./tiles.ts";

/** What sort-cells.as.ts exports. */
interface Sorter extends WasmExports {
  firstFreeByte(): number;
  sort(count: number, from: number, to: number, width: number, fromWeights: number, toWeights: number): void;
}

/** So many cells with weights fit into the module's first memory. A larger tile is sorted in parts, which are merged. */
const MAX_CELLS = 2 ** 19;

let sorter: Sorter | undefined;

function sliceOf({ cells, weights }: Cells, start: number, end: number): Cells {
  return { cells: cells.subarray(start, end), weights: weights?.subarray(start, end) };
}

function copyCells(from: Cells, to: Cells): void {
  to.cells.set(from.cells);
  if (from.weights) to.weights?.set(from.weights);
}

/** Merges two sorted lists into `to`, which may end in `second`. Of two equal cells, the one from `first` comes first. */
function merge(first: Cells, second: Cells, to: Cells): void {
  const { cells, weights } = to;
  for (let a = 0, b = 0; a < first.cells.length; ) {
    const isSecond = b < second.cells.length && second.cells[b] >>> 0 < first.cells[a] >>> 0;
    const at = a + b;
    const from = isSecond ? second : first;
    const link = isSecond ? b++ : a++;
    cells[at] = from.cells[link];
    if (weights && from.weights) weights[at] = from.weights[link];
  }
}

/** Returns the cells in order. It may overwrite them, and its result is valid only until the next call. */
export function sortCells(tile: Cells): Cells {
  const count = tile.cells.length;
  if (count > MAX_CELLS) {
    const [first, second] = [sliceOf(tile, 0, count >>> 1), sliceOf(tile, count >>> 1, count)];
    copyCells(sortCells(second), second);
    const { cells, weights } = sortCells(first);
    merge({ cells: cells.slice(), weights: weights?.slice() }, second, tile);
    return tile;
  }
  sorter ??= instantiate<Sorter>("sort-cells");
  const width = tile.weights?.BYTES_PER_ELEMENT ?? 0;
  const room = 8 * Math.ceil(count / 8);
  const from = 8 * Math.ceil(sorter.firstFreeByte() / 8);
  const [to, fromWeights, toWeights] = [from + 4 * room, from + 8 * room, from + (8 + width) * room];
  const buffer = reserve(sorter, toWeights + width * room);
  const cellsAt = (cells: number, weights: number): Cells => ({
    cells: new Int32Array(buffer, cells, count),
    weights: width === 0 ? undefined : new (width === 2 ? Uint16Array : Float64Array)(buffer, weights, count),
  });
  copyCells(tile, cellsAt(from, fromWeights));
  sorter.sort(count, from, to, width, fromWeights, toWeights);
  return cellsAt(to, toWeights);
}
