// Walks through a bzip2 file block by block. After damage, and at the start of a split, it searches for the next block
// marker. Compressed data can contain a marker by chance, so a marker counts only if its block decodes.
import type { Fault } from "../../base/fault.ts";
import { BlockDecoder, type Decoded } from "./decoder.ts";
import { bz2Fault, type FaultKind } from "./faults.ts";
import {
  BLOCK_MARKER,
  bitsAt,
  END_BITS,
  END_MARKER,
  findBlockMarker,
  HEADER_BYTES,
  MARKER_BITS,
  startsLikeHeader,
} from "./markers.ts";
import { lastStreamEnd } from "./tail.ts";
import { type Supply, Window } from "./window.ts";

/** A block that has passed its checksum. `parts` is valid only until the walk's next event. */
interface Block {
  kind: "block";
  bit: number;
  nextBit: number;
  crc: number;
  parts: Iterable<Uint8Array>;
}

interface Damage {
  kind: "damage";
  fault: Fault;
  /** The bit at which the search for the next good block starts. */
  bit: number;
}

export type WalkEvent = Block | Damage | { kind: "stream end"; byte: number; crc: number } | { kind: "file end" };

/** Nearly every compressed block is shorter than this, so buffering this much avoids a second attempt to decode it. */
const USUAL_BLOCK_BYTES = 2 ** 19;
/**
 * False markers can lie a few bytes apart, and each can cost as much work as a whole block. A walk gives up once the
 * wasted work exceeds `WASTE_ALLOWANCE` plus this much for each byte that it has passed.
 */
const WASTE_PER_BYTE = 256;
const WASTE_ALLOWANCE = 2 ** 28;

/**
 * Yields the blocks, stream ends and damage from byte `start` on, in order. After damage it resumes at the next good
 * block. Unless `start` is 0, the walk begins at the first good block before byte `end`, and is empty if there is none.
 */
export async function* walk(supply: Supply, start: number, end: number): AsyncGenerator<WalkEvent> {
  const decoder = BlockDecoder.acquire();
  try {
    const walker = new Walker(decoder, new Window(decoder.input, supply, start), start);
    let event = start === 0 ? await walker.openStream(0) : await walker.findBlock(8 * start, 8 * end);
    while (event) {
      yield event;
      if (event.kind === "file end") return;
      if (event.kind === "block") event = await walker.readAt(event.nextBit);
      else if (event.kind === "stream end") event = await walker.openStream(event.byte);
      else event = await walker.findBlock(event.bit, Infinity);
    }
  } finally {
    decoder.release();
  }
}

function damage(kind: FaultKind, byte: number, bit: number): Damage {
  return { kind: "damage", fault: bz2Fault(kind, byte), bit };
}

/** Converts a bit offset to a byte offset. Bit offsets can exceed 2^32, so a shift would overflow. */
function byteOf(bit: number): number {
  return Math.floor(bit / 8);
}

class Walker {
  /** The work spent so far on blocks that failed to decode. */
  private waste = 0;

  constructor(
    private readonly decoder: BlockDecoder,
    private readonly window: Window,
    private readonly start: number,
  ) {}

  /**
   * Reads at the file's start or after a stream's end, where another stream or zero padding up to the file's end must
   * be.
   */
  async openStream(byte: number): Promise<WalkEvent> {
    const { window } = this;
    await window.fill(byte, HEADER_BYTES);
    const header = window.bytes.subarray(byte - window.start);
    if (startsLikeHeader(header) && (header.length > 0 || byte === 0)) return this.readAt(8 * (byte + HEADER_BYTES));
    for (let at = byte; at < window.end; await window.fill(at - 1, 2)) {
      const zeros = window.bytes.subarray(at - window.start).findIndex((value) => value !== 0);
      // A marker starts with two zero bits, which may lie in the last zero byte, so the search starts there.
      if (zeros >= 0) return damage("foreign", byte, 8 * Math.max(byte, at + zeros - 1));
      at = window.end;
    }
    return byte === 0 ? damage("foreign", 0, 8 * window.end) : { kind: "file end" };
  }

  /** Reads at a bit where a block or an end marker must start. */
  async readAt(bit: number): Promise<WalkEvent> {
    const { window } = this;
    const byte = byteOf(bit);
    await window.fill(byte, END_BITS / 8 + 1);
    if (bit + END_BITS > 8 * window.end) return damage("unfinished", window.end, 8 * window.end);
    const marker = bitsAt(window.bytes, bit - 8 * window.start, MARKER_BITS);
    if (marker === END_MARKER) {
      const crc = bitsAt(window.bytes, bit + MARKER_BITS - 8 * window.start, 32);
      return { kind: "stream end", byte: Math.ceil((bit + END_BITS) / 8), crc };
    }
    if (marker !== BLOCK_MARKER) return damage("marker", byte, bit);
    const decoded = await this.decode(bit);
    if (!("failure" in decoded)) return this.block(bit, decoded);
    if (decoded.failure !== "short") return damage(decoded.failure, byte, bit + 1);
    // A corrupt block can run to the end of a complete file, so the file's tail decides whether it is truncated.
    const truncated = window.atFileEnd && lastStreamEnd(window.bytes.subarray(-16)) !== 16;
    return truncated ? damage("short", window.end, bit + 1) : damage("structure", byte, bit + 1);
  }

  /** Returns the first good block whose marker starts in bits `from` up to `to`. */
  async findBlock(from: number, to: number): Promise<Block | undefined> {
    const { window } = this;
    for (let bit = from; bit < to; ) {
      await window.fill(byteOf(bit), MARKER_BITS / 8 + 1);
      const found = findBlockMarker(window.bytes, bit - 8 * window.start);
      if (found < 0) {
        if (window.atFileEnd) break;
        bit = 8 * window.end - MARKER_BITS + 1;
        continue;
      }
      bit = 8 * window.start + found;
      if (bit >= to) break;
      const decoded = await this.decode(bit);
      if (!("failure" in decoded)) return this.block(bit, decoded);
      bit++;
    }
    return undefined;
  }

  /**
   * Decodes the block at `bit`. The format does not store a block's length, so a block that runs past the window is
   * decoded again with twice the bytes.
   */
  private async decode(bit: number): Promise<Decoded> {
    const { window, decoder } = this;
    const byte = byteOf(bit);
    await window.fill(byte, 0, USUAL_BLOCK_BYTES);
    for (;;) {
      const decoded = decoder.decode(bit - 8 * window.start, window.end - window.start);
      if (!("failure" in decoded)) return decoded;
      this.waste += decoded.work;
      if (this.waste > WASTE_ALLOWANCE + WASTE_PER_BYTE * (byte - this.start)) throw bz2Fault("decoys", byte);
      const buffered = window.end - byte;
      if (decoded.failure !== "short" || window.atFileEnd || buffered === decoder.input.length) return decoded;
      await window.fill(byte, 2 * buffered);
    }
  }

  private block(bit: number, { bits, crc }: { bits: number; crc: number }): Block {
    return { kind: "block", bit, nextBit: bit + bits, crc, parts: this.decoder.parts() };
  }
}
