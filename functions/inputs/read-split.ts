// Has a format read one split of a text, in whichever of the three ways that format is read.
import { Fault, type FaultRecord, FinalDamage } from "../base/fault.ts";
import type { Bz2Trace } from "../codecs/bz2/index.ts";
import type { Chunks } from "../codecs/cursor.ts";
import { withoutByteOrderMark } from "../codecs/encoding.ts";
import { truncatedFault } from "../codecs/errors.ts";
import type { Piece } from "../codecs/piece.ts";
import type { Format, ReaderContext } from "../formats/format.ts";
import type { Store } from "../store/store.ts";
import { Feeder } from "./feeder.ts";
import { readText, seekableOf } from "./read-text.ts";
import type { Text } from "./text.ts";

/** A byte range of a text. */
export interface Split {
  text: Text;
  start: number;
  end: number;
  /** If it is above 0, the first record is known to start that many bytes into the split. */
  skip: number;
  /** Is filled in with the bz2 blocks that were decoded. */
  trace: Bz2Trace;
}

export interface SplitContext extends Omit<ReaderContext<unknown>, "first" | "aligned" | "damage"> {
  /** Receives damage with its place, and returns whether to read on. */
  onDamage(fault: FaultRecord): boolean;
}

export interface SplitOutcome {
  lines: number;
  overrun: number;
  /** The size of the split's own bytes after decompression. */
  decodedBytes: number;
  /** True if damage or a fault ended the reading. */
  failed: boolean;
  /** Bad input that no option lets pass. */
  fault?: FaultRecord;
}

/** Unwinds a reader after `onDamage` has declined to read on. */
class Stopped extends Error {}

/** Ends a text that is known to be truncated. That damage has been reported already. */
class KnownTruncation extends FinalDamage {}

/** Yields a text's bytes without a byte order mark, as far as they can be read. */
async function* chunksOf(pieces: AsyncIterable<Piece>, { truncated }: Text): Chunks {
  let atStart = true;
  for await (const piece of pieces) {
    if ("damage" in piece) throw new FinalDamage(piece.damage.record);
    // A piece is overwritten by the next, so it is copied.
    const bytes = Buffer.from(piece.bytes);
    yield atStart ? withoutByteOrderMark(bytes) : bytes;
    atStart = false;
  }
  if (truncated) throw new KnownTruncation(truncatedFault("is cut off"));
}

/** Reads a split into `context.graph`. A fault is not thrown but returned. */
export async function readSplit(
  format: Format,
  { text, start, end, skip, trace }: Split,
  store: Store,
  { onDamage, ...given }: SplitContext,
): Promise<SplitOutcome> {
  const outcome: SplitOutcome = { lines: 0, overrun: 0, decodedBytes: 0, failed: false };
  let feeder: Feeder | undefined;
  const placed = (fault: Fault): FaultRecord => (feeder?.withByteOffset(fault) ?? fault).record;
  const damage = (fault: Fault): void => {
    if (!onDamage(placed(fault))) throw new Stopped();
  };
  async function* pieces(): AsyncIterable<Piece> {
    for await (const piece of readText(text, store, start, end, trace)) {
      if (piece.own && "bytes" in piece) outcome.decodedBytes += piece.bytes.length;
      yield piece;
      await given.pages?.flush?.();
    }
  }
  const first = start === 0;
  const context = {
    ...given,
    first,
    aligned: first || skip > 0,
    damage,
    byteAt: (index: number) => feeder?.byteAt(index),
  };
  const reader = "reader" in format ? await format.reader(context) : undefined;
  try {
    if (reader) {
      feeder = new Feeder(reader, { first, skip, truncated: text.truncated, damage }, text.codec === "plain");
      await feeder.feed(pieces());
      await given.pages?.flush?.();
    } else if ("readWhole" in format) {
      await format.readWhole(chunksOf(pieces(), text), context);
    } else if ("readRange" in format) {
      outcome.decodedBytes = await format.readRange(seekableOf(text, store), start, end, context);
    }
  } catch (error) {
    if (error instanceof Stopped) outcome.failed = true;
    else if (error instanceof FinalDamage)
      outcome.failed = !(error instanceof KnownTruncation || onDamage(error.record));
    else if (error instanceof Fault) Object.assign(outcome, { failed: true, fault: placed(error) });
    else throw error;
  }
  return { ...outcome, lines: reader?.lines ?? 0, overrun: feeder?.remainingSkip || (reader?.overrun ?? 0) };
}
