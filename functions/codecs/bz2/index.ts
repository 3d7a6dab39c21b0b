import type { Piece, ReadRange } from "../piece.ts";
import { bz2Fault } from "./faults.ts";
import { type Bz2Trace, checkBz2Traces, newBz2Trace, record } from "./trace.ts";
import { walk } from "./walk.ts";
import { RangeSupply } from "./window.ts";

export { isBz2 } from "./markers.ts";
export { checkBz2End } from "./tail.ts";
export { type Bz2Trace, checkBz2Traces, newBz2Trace };

/**
 * Yields the blocks whose markers start in bytes `start` up to `end`, and then those that follow, for as long as they
 * are asked for. Damage belongs to the split that has the last good block before it, or else to the first split.
 * A later split without a block yields nothing; the first always reads on, since the text's first record is its own.
 * It throws a fault only for a file so full of false markers that searching on would not take linear time.
 * The trace is complete once a piece that is not the split's own has come, or the last piece.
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
  for await (const found of walk(new RangeSupply(read, size, start, end), start, end)) {
    if (own && found.kind === "block" && found.bit >= 8 * end) {
      own = false;
      trace.to = found.bit;
    }
    if (own) record(trace, found);
    if (found.kind === "damage") yield { damage: found.fault, own };
    if (found.kind === "block") for (const bytes of found.parts) yield { bytes, own, byte: Math.floor(found.bit / 8) };
  }
}

/** Decodes from start to end, for input that cannot be read by range. Each chunk is the consumer's to keep. */
export async function* decodeBz2Stream(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const source = chunks[Symbol.asyncIterator]();
  const next = async (): Promise<Uint8Array | undefined> => {
    const { done, value } = await source.next();
    return done ? undefined : value;
  };
  const trace: Bz2Trace = { ...newBz2Trace(), began: "here" };
  try {
    for await (const found of walk({ next, due: true }, 0, Infinity)) {
      if (found.kind === "damage") throw found.fault;
      record(trace, found);
      if (trace.mismatch !== undefined) throw bz2Fault("stream", trace.mismatch);
      if (found.kind === "block") for (const bytes of found.parts) yield bytes.slice();
    }
  } finally {
    await source.return?.();
  }
}
