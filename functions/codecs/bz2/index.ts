// Reads bzip2 files, either in splits that tasks decode in parallel or as one sequential stream.
import type { Piece, ReadRange } from "../piece.ts";
import { bz2Fault } from "./faults.ts";
import { type Bz2Trace, checkBz2Traces, newBz2Trace, recordEvent } from "./trace.ts";
import { walk } from "./walk.ts";
import { RangeSupply } from "./window.ts";

export { isBz2 } from "./markers.ts";
export { checkBz2End } from "./tail.ts";
export { type Bz2Trace, checkBz2Traces, newBz2Trace };

/**
 * Yields the decoded blocks of one split. The split owns the blocks whose markers start in bytes `start` up to `end`.
 * The blocks after those follow for as long as the caller reads on, so that it can finish its last record.
 *
 * Damage is yielded as a piece. It belongs to the split that owns the last good block before it, or else to the first
 * split. A later split that owns no block yields nothing. The first split always reads on, because it owns the text's
 * first record. A fault is thrown only if the file has so many false markers that the search would not take linear
 * time.
 *
 * `trace` is complete once the generator has ended or has yielded a piece that the split does not own.
 */
export async function* readBz2Split(
  read: ReadRange,
  size: number,
  start: number,
  end: number,
  trace: Bz2Trace,
): AsyncGenerator<Piece> {
  if (start === 0) trace.from = 0;
  let own = true;
  for await (const event of walk(new RangeSupply(read, size, start, end), start, end)) {
    if (own && event.kind === "block" && event.bit >= 8 * end) {
      own = false;
      trace.to = event.bit;
    }
    if (own) recordEvent(trace, event);
    if (event.kind === "damage") yield { damage: event.fault, own };
    if (event.kind === "block") for (const bytes of event.parts) yield { bytes, own, byte: Math.floor(event.bit / 8) };
  }
}

/** Decodes a whole file in order, for input that cannot be read by range. The caller may keep each chunk. */
export async function* decodeBz2Stream(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const source = chunks[Symbol.asyncIterator]();
  const next = async (): Promise<Uint8Array | undefined> => {
    const { done, value } = await source.next();
    return done ? undefined : value;
  };
  const trace: Bz2Trace = { ...newBz2Trace(), began: "here" };
  try {
    for await (const event of walk({ next, prefetched: true }, 0, Infinity)) {
      if (event.kind === "damage") throw event.fault;
      recordEvent(trace, event);
      if (trace.mismatch !== undefined) throw bz2Fault("stream", trace.mismatch);
      if (event.kind === "block") for (const bytes of event.parts) yield bytes.slice();
    }
  } finally {
    await source.return?.();
  }
}
