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

/** A block that has passed its checksum. Its parts are valid until the walk goes on. */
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
  /** Where to search on from. */
  bit: number;
}

export type Finding = Block | Damage | { kind: "stream end"; byte: number; crc: number } | { kind: "file end" };

/** Nearly every block is shorter, so with this much at hand it is decoded once. */
const USUAL_BLOCK_BYTES = 2 ** 19;
/**
 * False markers can lie a few bytes apart and each cost a whole block's work. A walk gives up once that work passes
 * the allowance and this much for each byte passed.
 */
const WASTE_PER_BYTE = 256;
const WASTE_ALLOWANCE = 2 ** 28;

/**
 * What a bz2 file holds from byte `start` on, in order; after damage, from the next good block.
 * Unless `start` is 0, the walk begins at the first good block before byte `end`, and is empty without one.
 */
export async function* walk(supply: Supply, start: number, end: number): AsyncGenerator<Finding> {
  const decoder = BlockDecoder.borrow();
  try {
    const walker = new Walker(decoder, new Window(decoder.input, supply, start), start);
    let found = start === 0 ? await walker.openStream(0) : await walker.search(8 * start, 8 * end);
    while (found) {
      yield found;
      if (found.kind === "file end") return;
      if (found.kind === "block") found = await walker.expect(found.nextBit);
      else if (found.kind === "stream end") found = await walker.openStream(found.byte);
      else found = await walker.search(found.bit, Infinity);
    }
  } finally {
    decoder.giveBack();
  }
}

function damage(kind: FaultKind, byte: number, bit: number): Damage {
  return { kind: "damage", fault: bz2Fault(kind, byte), bit };
}

/** Bits count from the file's start and pass 2^32, so they are divided, never shifted. */
function byteOf(bit: number): number {
  return Math.floor(bit / 8);
}

class Walker {
  private waste = 0;

  constructor(
    private readonly decoder: BlockDecoder,
    private readonly window: Window,
    private readonly start: number,
  ) {}

  /** What lies at the file's start or after a stream: a stream, or zeros up to the file's end. */
  async openStream(byte: number): Promise<Finding> {
    const { window } = this;
    await window.hold(byte, HEADER_BYTES);
    const header = window.bytes.subarray(byte - window.start);
    if (startsLikeHeader(header) && (header.length > 0 || byte === 0)) return this.expect(8 * (byte + HEADER_BYTES));
    for (let at = byte; at < window.end; await window.hold(at - 1, 2)) {
      const zeros = window.bytes.subarray(at - window.start).findIndex((value) => value !== 0);
      // A marker starts with two zero bits, which may be the end of the byte before.
      if (zeros >= 0) return damage("foreign", byte, 8 * Math.max(byte, at + zeros - 1));
      at = window.end;
    }
    return byte === 0 ? damage("foreign", 0, 8 * window.end) : { kind: "file end" };
  }

  /** What lies where a block or a stream's end must. */
  async expect(bit: number): Promise<Finding> {
    const { window } = this;
    const byte = byteOf(bit);
    await window.hold(byte, END_BITS / 8 + 1);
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
    // A corrupt block may read on to the end of a file that is all there.
    const cut = window.last && lastStreamEnd(window.bytes.subarray(-16)) !== 16;
    return cut ? damage("short", window.end, bit + 1) : damage("structure", byte, bit + 1);
  }

  /** The first good block whose marker starts in these bits. */
  async search(from: number, to: number): Promise<Block | undefined> {
    const { window } = this;
    for (let bit = from; bit < to; ) {
      await window.hold(byteOf(bit), MARKER_BITS / 8 + 1);
      const found = findBlockMarker(window.bytes, bit - 8 * window.start);
      if (found < 0) {
        if (window.last) break;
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

  /** A block's length is not written down, so one that runs past the window is tried again with more. */
  private async decode(bit: number): Promise<Decoded> {
    const { window, decoder } = this;
    const byte = byteOf(bit);
    await window.hold(byte, 0, USUAL_BLOCK_BYTES);
    for (;;) {
      const decoded = decoder.decode(bit - 8 * window.start, window.end - window.start);
      if (!("failure" in decoded)) return decoded;
      this.waste += decoded.work;
      if (this.waste > WASTE_ALLOWANCE + WASTE_PER_BYTE * (byte - this.start)) throw bz2Fault("decoys", byte);
      const held = window.end - byte;
      if (decoded.failure !== "short" || window.last || held === decoder.input.length) return decoded;
      await window.hold(byte, 2 * held);
    }
  }

  private block(bit: number, { bits, crc }: { bits: number; crc: number }): Block {
    return { kind: "block", bit, nextBit: bit + bits, crc, parts: this.decoder.parts() };
  }
}
