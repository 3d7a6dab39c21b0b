import type { Fault } from "../../base/fault.ts";
import { bz2Fault } from "./faults.ts";
import type { Finding } from "./walk.ts";

/** Blocks' checksums, folded as a stream's checksum folds them. */
interface Fold {
  crc: number;
  blocks: number;
}

/** What a split saw of the file's structure, so that checks which span splits can be made afterwards. */
export interface Bz2Trace {
  /** The bit of the first own block; 0 for the first split. Absent if the split owns nothing. */
  from?: number;
  /** The bit of the last block reached, which belongs to a later split; or what came instead. */
  to?: number | "file end" | "damage";
  /** The end of the stream that was open at `from`: its own blocks, and the checksum written before `byte`. */
  closing?: Fold & { written: number; byte: number };
  /** The own blocks of the stream that is still open. */
  open: Fold;
  /** Where that stream began. "lost": damage hides some of its blocks, so it cannot be checked. */
  began: "earlier" | "here" | "lost";
  /** Where the first stream ends that began here and fails its checksum. */
  mismatch?: number;
}

export function newBz2Trace(): Bz2Trace {
  return { open: { crc: 0, blocks: 0 }, began: "earlier" };
}

/** Each block turns the stream's checksum left by a bit and adds its own, so a run of blocks can be added at once. */
function extend(crc: number, fold: Fold): number {
  const turn = fold.blocks % 32;
  return (((crc << turn) | (crc >>> (32 - turn))) ^ fold.crc) >>> 0;
}

/** Adds what a split owns to its trace. */
export function record(trace: Bz2Trace, found: Finding): void {
  if (found.kind === "block") {
    trace.from ??= found.bit;
    trace.to = found.bit;
    trace.open = { crc: extend(trace.open.crc, { crc: found.crc, blocks: 1 }), blocks: trace.open.blocks + 1 };
  } else if (found.kind === "stream end") {
    if (trace.began === "earlier") trace.closing = { ...trace.open, written: found.crc, byte: found.byte };
    if (trace.began === "here" && trace.open.crc !== found.crc) trace.mismatch ??= found.byte;
    trace.open = { crc: 0, blocks: 0 };
    trace.began = "here";
  } else {
    trace.to = found.kind;
    if (found.kind === "damage") trace.began = "lost";
  }
}

/**
 * Given the traces of all of a file's splits in order, checks that each block was read once and that each stream's
 * checksum holds. Damage that a split has yielded is not reported again.
 */
export function checkBz2Traces(traces: Bz2Trace[]): Fault | undefined {
  let reached: Bz2Trace["to"] = 0;
  let crc: number | undefined = 0;
  for (const { from, to, closing, open, began, mismatch } of traces) {
    if (from === undefined) continue;
    if (reached !== "damage" && reached !== from) return bz2Fault("chain", Math.floor(from / 8));
    if (closing && crc !== undefined && extend(crc, closing) !== closing.written)
      return bz2Fault("stream", closing.byte);
    if (mismatch !== undefined) return bz2Fault("stream", mismatch);
    if (began === "earlier") crc = crc === undefined ? undefined : extend(crc, open);
    else crc = began === "here" ? open.crc : undefined;
    reached = to ?? from;
  }
  return typeof reached === "number" ? bz2Fault("chain", Math.floor(reached / 8)) : undefined;
}
