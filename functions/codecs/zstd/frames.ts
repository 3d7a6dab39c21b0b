// Reads zstd's frames (RFC 8878). 7-Zip reads most zstd files, but it allocates a frame's whole window at once and has
// only 2 GiB. WikiTeam compresses its dumps with `--long=31`, which is a window of that very size.
import { Fault } from "../../base/fault.ts";
import type { Chunks, Cursor } from "../cursor.ts";
import { CorruptData, corruptFault, truncatedFault, Unreadable } from "../errors.ts";
import { BlockDecoder } from "./block-decoder.ts";

const MAGIC = 0xfd2fb528;
/** The magic numbers of skippable frames differ from this one in their lowest four bits. */
const SKIPPABLE_MAGIC = 0x184d2a50;
const MAX_HEADER_BYTES = 18;
const MAX_BLOCK_BYTES = 2 ** 17;
const MAX_WINDOW_BYTES = 2 ** 31;
/** The window of `zstd --long` and of `--ultra -22`. Files with a longer one are not left to 7-Zip. */
const USUAL_WINDOW_BYTES = 2 ** 27;
const [REPEATED_BLOCK, RESERVED_BLOCK] = [1, 3];

interface FrameHeader {
  length: number;
  windowBytes: number;
  contentBytes: number | undefined;
  hasChecksum: boolean;
  needsDictionary: boolean;
}

const truncated = (): Fault => new Fault(truncatedFault("ends inside its zstd data"));
const corrupt = (): Fault => new CorruptData(corruptFault("has zstd data that cannot be unpacked"));

/** Parses the header of the frame that `bytes` starts with. Returns undefined if it is incomplete. */
function parseHeader(bytes: Buffer): FrameHeader | undefined {
  const flags = bytes[4];
  // A frame in a single segment has no window of its own: all of its content is kept.
  const isSingleSegment = (flags & 0x20) !== 0;
  const dictionaryAt = isSingleSegment ? 5 : 6;
  const sizeAt = dictionaryAt + [0, 1, 2, 4][flags & 3];
  const length = sizeAt + [isSingleSegment ? 1 : 0, 2, 4, 8][flags >> 6];
  if (bytes.length < length) return undefined;
  const numberAt = (start: number, end: number): number =>
    bytes.subarray(start, end).reduceRight((value, byte) => 256 * value + byte, 0);
  const size = numberAt(sizeAt, length) + (length - sizeAt === 2 ? 256 : 0);
  return {
    length,
    windowBytes: isSingleSegment ? size : 2 ** (10 + (bytes[5] >> 3)) * (1 + (bytes[5] & 7) / 8),
    contentBytes: length > sizeAt ? size : undefined,
    hasChecksum: (flags & 4) !== 0,
    needsDictionary: numberAt(dictionaryAt, sizeAt) !== 0,
  };
}

/** Returns whether the data starts with a frame that has an unusually long window. */
export async function hasLongWindow(input: Cursor): Promise<boolean> {
  const start = await input.peek(MAX_HEADER_BYTES);
  const header = parseHeader(start);
  return header !== undefined && start.readUInt32LE() === MAGIC && header.windowBytes > USUAL_WINDOW_BYTES;
}

async function takeExactly(input: Cursor, count: number): Promise<Buffer> {
  const bytes = await input.take(count);
  if (bytes.length < count) throw truncated();
  return bytes;
}

async function takeHeader(input: Cursor): Promise<FrameHeader> {
  const header = parseHeader(await input.peek(MAX_HEADER_BYTES));
  if (!header) {
    // Taking the rest throws the input's own error, if that is why it is short.
    await input.take(MAX_HEADER_BYTES);
    throw truncated();
  }
  if (header.needsDictionary || header.windowBytes > MAX_WINDOW_BYTES) {
    throw new Unreadable(
      "is damaged, or needs a zstd dictionary or a window of over 2 GiB",
      "Check that its own tool can unpack it, and pipe that into dumprank.",
    );
  }
  input.advance(header.length);
  return header;
}

async function* decodeFrame(input: Cursor, decoder: BlockDecoder, onVerified: () => void): Chunks {
  const { windowBytes, contentBytes, hasChecksum } = await takeHeader(input);
  decoder.startFrame(windowBytes);
  let total = 0;
  for (let isLast = false; !isLast; ) {
    const header = (await takeExactly(input, 3)).readUIntLE(0, 3);
    const [kind, size] = [(header >> 1) & 3, header >> 3];
    isLast = (header & 1) === 1;
    if (kind === RESERVED_BLOCK || size > MAX_BLOCK_BYTES) throw corrupt();
    const output = decoder.decode(kind, size, await takeExactly(input, kind === REPEATED_BLOCK ? 1 : size));
    if (!output) throw corrupt();
    total += output.length;
    if (output.length > 0) yield output;
  }
  if (total !== (contentBytes ?? total)) throw corrupt();
  if (!hasChecksum) return;
  if ((await takeExactly(input, 4)).readInt32LE() !== decoder.checksum)
    throw new CorruptData(corruptFault("fails its zstd checksum"));
  onVerified();
}

/** Decompresses zstd data. It calls `onVerified` after each frame whose checksum is right. */
export async function* decodeZstd(input: Cursor, onVerified: () => void, decoder = new BlockDecoder()): Chunks {
  for (let start = await input.peek(4); start.length > 0; start = await input.peek(4)) {
    const magic = start.length < 4 ? 0 : start.readUInt32LE();
    if (magic === MAGIC) yield* decodeFrame(input, decoder, onVerified);
    else if (magic >>> 4 === SKIPPABLE_MAGIC >>> 4) {
      const length = (await takeExactly(input, 8)).readUInt32LE(4);
      const end = input.position + length;
      await input.skipTo(end);
      if (input.position < end) throw truncated();
    } else throw new Fault(corruptFault("has something else after its zstd data"));
  }
}
