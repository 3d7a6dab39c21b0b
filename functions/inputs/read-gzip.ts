// Reads a gzip text, which is inflated on the way and never stored. Only SQL dumps are read like this, because the step
// `join` goes through each from start to end anyway.
import { Fault, type FaultRecord } from "../base/fault.ts";
import type { Chunks } from "../codecs/cursor.ts";
import { Cursor } from "../codecs/cursor.ts";
import { CorruptData } from "../codecs/errors.ts";
import { decodeGzip } from "../codecs/gzip.ts";
import type { Piece } from "../codecs/piece.ts";

/** A smaller buffer may be part of a pool that Node.js shares. */
const MIN_FREED_BYTES = 2 ** 16;

/** A checksum has failed, so only the first `verifiedBytes` of the inflated text can be trusted. */
export class GzipChecksumFault extends Fault {
  constructor(
    record: FaultRecord,
    readonly verifiedBytes: number,
  ) {
    super(record);
  }
}

/**
 * Frees a buffer at once, by transferring it to a closed port. zlib allocates a new one for every MiB, and left to the
 * garbage collector they cause a full collection for every 16 MiB.
 */
function free(buffer: ArrayBufferLike, closedPort: MessagePort): void {
  if (buffer instanceof ArrayBuffer && buffer.byteLength >= MIN_FREED_BYTES) closedPort.postMessage(null, [buffer]);
}

/** Yields the inflated text. gzip cannot be resumed after damage, so a piece that reports damage is the last. */
export async function* inflatePieces(compressed: Chunks): AsyncGenerator<Piece> {
  const input = new Cursor(compressed);
  let byte = 0;
  let verified = 0;
  let previous: ArrayBufferLike | undefined;
  const { port1 } = new MessageChannel();
  port1.close();
  try {
    for await (const bytes of decodeGzip(input, () => (verified = byte))) {
      // Several pieces may lie in one buffer, but zlib never goes back to an earlier one.
      if (previous && previous !== bytes.buffer) free(previous, port1);
      previous = bytes.buffer;
      yield { bytes, own: true, byte };
      byte += bytes.length;
    }
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    yield { damage: error instanceof CorruptData ? new GzipChecksumFault(error.record, verified) : error, own: true };
  } finally {
    await input.close();
  }
}
