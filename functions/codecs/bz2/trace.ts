// Verifies what no single split can: that the splits together read each block once, and that the checksum of each bzip2
// stream holds. Each split records a trace, and the traces are checked when all splits have been parsed.
import type { Fault } from "../../base/fault.ts";
import { bz2Fault } from "./faults.ts";
import type { WalkEvent } from "./walk.ts";

/** The checksums of consecutive blocks, combined in the way that a stream's checksum combines them. */
interface CombinedCrc {
  crc: number;
  blocks: number;
}

/** What one split saw of the file's structure. Bits and bytes count from the start of the file. */
export interface Bz2Trace {
  /** The bit where the split's first block starts, or 0 for the first split. Absent if the split owns no block. */
  from?: number;
  /** The bit where the first block of a later split starts, or what the split met instead of such a block. */
  to?: number | "file end" | "damage";
  /**
   * Set if the stream that was open at `from` ends in this split. It holds this split's blocks of that stream, the
   * checksum that is `written` in the file, and the `byte` after the stream's end.
   */
  closing?: CombinedCrc & { written: number; byte: number };
  /** This split's blocks of the stream that is still open at the split's end. */
  open: CombinedCrc;
  /** Where the open stream began. "lost" means that damage hides some of its blocks, so it cannot be checked. */
  began: "earlier" | "here" | "lost";
  /** The byte after the first stream that lies wholly in this split and fails its checksum. */
  mismatch?: number;
}

export function newBz2Trace(): Bz2Trace {
  return { open: { crc: 0, blocks: 0 }, began: "earlier" };
}

/**
 * Extends a stream's checksum by a run of blocks. Each block rotates the checksum left by one bit and XORs its own
 * checksum in, so a whole run can be applied at once.
 */
function extendCrc(crc: number, run: CombinedCrc): number {
  const rotation = run.blocks % 32;
  return (((crc << rotation) | (crc >>> (32 - rotation))) ^ run.crc) >>> 0;
}

/** Adds an event that the split owns to its trace. */
export function recordEvent(trace: Bz2Trace, event: WalkEvent): void {
  if (event.kind === "block") {
    trace.from ??= event.bit;
    trace.to = event.bit;
    trace.open = { crc: extendCrc(trace.open.crc, { crc: event.crc, blocks: 1 }), blocks: trace.open.blocks + 1 };
  } else if (event.kind === "stream end") {
    if (trace.began === "earlier") trace.closing = { ...trace.open, written: event.crc, byte: event.byte };
    if (trace.began === "here" && trace.open.crc !== event.crc) trace.mismatch ??= event.byte;
    trace.open = { crc: 0, blocks: 0 };
    trace.began = "here";
  } else {
    trace.to = event.kind;
    if (event.kind === "damage") trace.began = "lost";
  }
}

/**
 * Checks that each block was read once and that each stream's checksum holds, and returns the first fault. `traces` are
 * those of all of a file's splits, in order. Damage that a split has yielded is not reported again.
 */
export function checkBz2Traces(traces: Bz2Trace[]): Fault | undefined {
  let reached: Bz2Trace["to"] = 0;
  let crc: number | undefined = 0;
  for (const { from, to, closing, open, began, mismatch } of traces) {
    if (from === undefined) continue;
    if (reached !== "damage" && reached !== from) return bz2Fault("chain", Math.floor(from / 8));
    if (closing && crc !== undefined && extendCrc(crc, closing) !== closing.written)
      return bz2Fault("stream", closing.byte);
    if (mismatch !== undefined) return bz2Fault("stream", mismatch);
    if (began === "earlier") crc = crc === undefined ? undefined : extendCrc(crc, open);
    else crc = began === "here" ? open.crc : undefined;
    reached = to ?? from;
  }
  return typeof reached === "number" ? bz2Fault("chain", Math.floor(reached / 8)) : undefined;
}
