// The interface of wasm/tiler.as.ts, which documents its functions. Arrays are given by their addresses in a `Scratch`.
import type { Scratch } from "../base/scratch.ts";
import { instantiate, type WasmExports } from "../base/wasm.ts";

export interface TilerKernel extends WasmExports {
  configure(bits: number, perStrip: number, perBand: number, firstPage: number, bandWidth: number, width: number): void;
  countTiles(pairs: number, links: number, counts: number): void;
  scatter(located: number, weights: number, links: number, cursors: number, cells: number, cellWeights: number): void;
  sortCells(count: number, from: number, to: number, width: number, fromWeights: number, toWeights: number): void;
  weighFirstOfEachWiki(count: number, cells: number, weights: number): void;
  keepCells(count: number, from: number, to: number, outLinks: number, inLinks: number, merges: boolean): number;
  keepWeights(count: number, cells: number, from: number, to: number, outWeights: number, merges: boolean): void;
  encodeCounts(start: number, end: number, to: number): number;
  addEncodedCounts(start: number, end: number, totals: number): void;
}

export function tilerKernelIn({ memory }: Scratch): TilerKernel {
  return instantiate<TilerKernel>("tiler", memory);
}
