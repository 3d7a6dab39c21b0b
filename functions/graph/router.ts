// Distributes links to the packs of blocks that will hold them, and counts the links that are dropped. The work on each
// batch of links is done in WebAssembly (wasm/router.as.ts).
import type { Scratch } from "../base/scratch.ts";
import { instantiate, reserve, type WasmExports } from "../base/wasm.ts";
import { type Grid, widthOf } from "./grid.ts";
import { LinkList, type Links } from "./links.ts";
import { DROP_REASONS, FIRST_DROP, ID_MASK } from "./page-numbers.ts";

type Constant = "BATCH_LINKS" | "PAIRS" | "WEIGHTS" | "SORTED_PAIRS" | "SORTED_WEIGHTS" | "ENDS" | "DROPS";

/** What router.as.ts exports. */
interface Kernel extends WasmExports, Record<Constant, { value: number }> {
  firstFreeByte(): number;
  renumber(count: number, table: number): void;
  group(
    count: number,
    packs: number,
    width: number,
    bySource: boolean,
    reverse: boolean,
    dropSelfLinks: boolean,
    weighted: boolean,
  ): void;
}

export interface RouterOptions {
  weighted: boolean;
  reverse: boolean;
  dropSelfLinks: boolean;
}

/** A thread has one kernel. `table` is the numbering that is in its memory. */
let shared: { wasm: Kernel; table?: WeakRef<Int32Array> } | undefined;

function kernel(): NonNullable<typeof shared> {
  shared ??= { wasm: instantiate<Kernel>("router") };
  return shared;
}

/** Replaces the local ids of numeric labels by page numbers, in place. `table` is that of a `Numbering`. */
export function renumberEnds(pairs: Uint32Array, table: Int32Array): void {
  const current = kernel();
  const { wasm } = current;
  const tableAt = 8 * Math.ceil(wasm.firstFreeByte() / 8);
  const buffer = reserve(wasm, tableAt + table.byteLength);
  if (current.table?.deref() !== table) new Int32Array(buffer, tableAt).set(table);
  current.table = new WeakRef(table);
  const batch = new Uint32Array(buffer, wasm.PAIRS.value, 2 * wasm.BATCH_LINKS.value);
  for (let at = 0; at < pairs.length; at += batch.length) {
    const part = pairs.subarray(at, at + batch.length);
    batch.set(part);
    wasm.renumber(part.length / 2, tableAt);
    part.set(batch.subarray(0, part.length));
  }
}

export class Router {
  /** The links for each pack. Sources are relative to the shard's first page, and targets are page numbers. */
  readonly lists: LinkList[];
  /** The number of dropped links for each of the drop reasons, and then the self-links. */
  private readonly drops = new Float64Array(DROP_REASONS.length + 1);

  constructor(
    private readonly grid: Grid,
    private readonly options: RouterOptions,
    expectedLinks: number,
    scratch?: Scratch,
  ) {
    this.lists = Array.from(
      { length: grid.bands },
      () => new LinkList(options.weighted, expectedLinks / grid.bands, scratch),
    );
  }

  /** Routes links whose ends are `pageOrDrop` values (see page-numbers.ts). */
  add({ pairs, weights }: Links): void {
    const { wasm } = kernel();
    const { buffer } = wasm.memory;
    const { size, bands, shards } = this.grid;
    const { reverse, dropSelfLinks } = this.options;
    const batchLinks = wasm.BATCH_LINKS.value;
    for (let first = 0; 2 * first < pairs.length; first += batchLinks) {
      const count = Math.min(batchLinks, pairs.length / 2 - first);
      new Uint32Array(buffer, wasm.PAIRS.value, 2 * count).set(pairs.subarray(2 * first, 2 * (first + count)));
      if (weights) new Float64Array(buffer, wasm.WEIGHTS.value, count).set(weights.subarray(first, first + count));
      wasm.group(count, bands, widthOf(size, bands), shards > 1, reverse, dropSelfLinks, weights !== undefined);
      this.collectBatch(wasm, count);
    }
  }

  /** Routes the reverse of each link. Self-links are left out, and `add` alone counts the dropped links. */
  addMirrored({ pairs, weights }: Links): void {
    const mirrored = new LinkList(weights !== undefined, pairs.length / 2);
    for (let at = 0; at < pairs.length; at += 2) {
      const from = pairs[at] | 0;
      const to = pairs[at + 1] & ID_MASK;
      if (from >= 0 && to < FIRST_DROP && from !== to) mirrored.addWeighted(to, from, weights?.[at >>> 1] ?? 1);
    }
    this.add(mirrored.links);
  }

  /** The number of links dropped for each reason. */
  get dropped(): Record<string, number> {
    return Object.fromEntries([...DROP_REASONS, "selfLink"].map((reason, index) => [reason, this.drops[index]]));
  }

  /** Appends each pack's part of the sorted batch to its list. */
  private collectBatch(wasm: Kernel, count: number): void {
    const { buffer } = wasm.memory;
    const pairs = new Uint32Array(buffer, wasm.SORTED_PAIRS.value, 2 * count);
    const weights = new Float64Array(buffer, wasm.SORTED_WEIGHTS.value, count);
    const ends = new Uint32Array(buffer, wasm.ENDS.value, this.lists.length);
    for (let pack = 0, start = 0; pack < ends.length; start = ends[pack++]) {
      if (ends[pack] === start) continue;
      const list = this.lists[pack];
      list.reserve(ends[pack] - start);
      list.pairs.set(pairs.subarray(2 * start, 2 * ends[pack]), 2 * list.count);
      list.weights?.set(weights.subarray(start, ends[pack]), list.count);
      list.count += ends[pack] - start;
    }
    const drops = new Uint32Array(buffer, wasm.DROPS.value, this.drops.length);
    for (let reason = 0; reason < drops.length; reason++) this.drops[reason] += drops[reason];
  }
}
