// Merges one range of ranks from the sorted runs. The range's chunks are read straight into the memory of the merge's
// loop, which is WebAssembly (merge-runs.as.ts).
import pMap from "p-map";
import { sum } from "../base/arrays.ts";
import { DamagedFile } from "../base/errors.ts";
import { instantiate, reserve, type WasmExports } from "../base/wasm.ts";
import { crc32 } from "../store/crc32.ts";
import { requirePresent } from "../store/pack.ts";
import type { Store } from "../store/store.ts";
import type { RankRange } from "./rank-ranges.ts";
import { type Chunk, chunkOfKey } from "./sorted-runs.ts";

/** What merge-runs.as.ts exports. */
interface Merger extends WasmExports {
  reset(runs: number): number;
  open(cursor: number, start: number, end: number): void;
  start(rowsBefore: number): void;
  mergeRows(output: number, limit: number): number;
}

/** The output is small enough to stay in the processor's cache until it is checksummed and written. */
const OUTPUT_BYTES = 2 ** 18;
const OVERRUN_BYTES = 32;
const CONCURRENT_READS = 16;

/** The last task's merger, whose memory the next task need not fault in again. An idle thread lets go of it. */
let spare: WeakRef<Merger> | undefined;

function takeMerger(): Merger {
  const kept = spare?.deref();
  spare = undefined;
  return kept ?? instantiate<Merger>("merge-runs");
}

function sizeOf(chunks: readonly Chunk[]): number {
  return chunks[chunks.length - 1].end - chunks[0].start;
}

/** Reads adjacent chunks in one request, and throws `DamagedFile` unless they pass their checksums. */
async function readChunks(store: Store, key: string, chunks: readonly Chunk[], into: Uint8Array): Promise<void> {
  const [{ start }] = chunks;
  const bytes = await requirePresent(key, store.read(key, { start, end: start + into.length }, { into }));
  if (chunks.some((chunk) => crc32(bytes.subarray(chunk.start - start, chunk.end - start)) !== chunk.checksum))
    throw new DamagedFile(key, "fails its checksum");
}

/**
 * Yields the range's rows of `ranks.tsv`, with their ranks. `keys` has the file of each run. The buffer is reused, so
 * each piece must be consumed before the next is requested.
 */
export async function* mergeRuns(store: Store, keys: readonly string[], range: RankRange): AsyncIterable<Uint8Array> {
  const runs = range.chunks.flatMap((chunks, run) => (chunks.length > 0 ? { key: keys[run], chunks } : []));
  const limits = [range.first, range.end].map(chunkOfKey);
  const merger = takeMerger();
  // The memory holds the two limits, the runs and the output, in that order.
  const sizes = [...limits.map(({ length }) => length), ...runs.map(({ chunks }) => sizeOf(chunks))];
  const starts = [merger.reset(runs.length)];
  for (const size of sizes) starts.push(starts[starts.length - 1] + size);
  const output = starts[sizes.length];
  const memory = new Uint8Array(reserve(merger, output + OUTPUT_BYTES + Math.max(...sizes) + OVERRUN_BYTES));
  const places = sizes.map((_, cursor) => memory.subarray(starts[cursor], starts[cursor + 1]));

  for (const [cursor, limit] of limits.entries()) places[cursor].set(limit);
  await pMap(runs, ({ key, chunks }, run) => readChunks(store, key, chunks, places[limits.length + run]), {
    concurrency: CONCURRENT_READS,
  });
  for (const cursor of sizes.keys()) merger.open(cursor, starts[cursor], starts[cursor + 1]);
  merger.start(sum(runs.map(({ chunks }) => chunks[0].rowsBefore)));
  for (;;) {
    const end = merger.mergeRows(output, output + OUTPUT_BYTES) >>> 0;
    if (end === output) break;
    yield memory.subarray(output, end);
  }
  spare = new WeakRef(merger);
}
