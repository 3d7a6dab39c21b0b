// Reads a stream of byte chunks with look-ahead, for decoders that parse headers.

const NOTHING: Buffer = Buffer.alloc(0);

/** A stream of bytes. */
export type Chunks = AsyncIterable<Uint8Array>;

/** Returns a `Buffer` over the same memory, without copying. */
export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/**
 * A position in a stream, which must not reuse its chunks. If the stream fails, its error is thrown only once all bytes
 * before it have been taken, and then by every further read. Breaking out of a loop over the cursor does not close it.
 */
export class Cursor implements Chunks {
  /** How many bytes have been taken. */
  position = 0;
  private ahead = NOTHING;
  private ended = false;
  private failure: { error: unknown } | undefined;
  private readonly source: AsyncIterator<Uint8Array> | Iterator<Uint8Array>;

  constructor(chunks: Chunks | Iterable<Uint8Array>) {
    this.source = Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
  }

  /** Returns the next `count` bytes, or all that remain, without taking them. */
  async peek(count: number): Promise<Buffer> {
    if (this.ahead.length < count && !this.ended) {
      const parts = this.ahead.length > 0 ? [this.ahead] : [];
      let length = this.ahead.length;
      try {
        while (length < count && !this.ended) {
          const { done, value } = await this.source.next();
          if (done) this.ended = true;
          else length += parts[parts.push(bufferOf(value)) - 1].length;
        }
      } catch (error) {
        this.ended = true;
        this.failure = { error };
      }
      this.ahead = parts.length === 1 ? parts[0] : Buffer.concat(parts, length);
    }
    if (this.failure && this.ahead.length === 0) throw this.failure.error;
    return this.ahead.subarray(0, count);
  }

  /** Takes the next `count` bytes. It returns fewer only at the end of the stream. */
  async take(count: number): Promise<Buffer> {
    const bytes = count > 0 ? await this.peek(count) : NOTHING;
    this.advance(bytes.length);
    if (bytes.length < count && this.failure) throw this.failure.error;
    return bytes;
  }

  /**
   * Returns the buffered bytes without taking them, and reads a chunk if there are none. The result is empty only at
   * the end.
   */
  async available(): Promise<Buffer> {
    if (this.ahead.length === 0) await this.peek(1);
    return this.ahead;
  }

  /** Takes `count` of the bytes that `peek` or `available` has returned. */
  advance(count: number): void {
    this.ahead = this.ahead.subarray(count);
    this.position += count;
  }

  /** Takes bytes until `position` is `end`, or there are no more. */
  async *until(end: number): AsyncGenerator<Buffer> {
    while (this.position < end) {
      const bytes = await this.available();
      if (bytes.length === 0) return;
      const part = bytes.subarray(0, Math.min(bytes.length, end - this.position));
      this.advance(part.length);
      yield part;
    }
  }

  /** Discards bytes until `position` is `end`, or there are no more. */
  async skipTo(end: number): Promise<void> {
    while (this.position < end && (await this.available()).length > 0) {
      this.advance(Math.min(this.ahead.length, end - this.position));
    }
  }

  /** Skips zero bytes, and returns whether anything follows them. */
  async skipZeros(): Promise<boolean> {
    for (let bytes = await this.available(); bytes.length > 0; bytes = await this.available()) {
      let zeros = 0;
      while (zeros < bytes.length && bytes[zeros] === 0) zeros++;
      this.advance(zeros);
      if (zeros < bytes.length) return true;
    }
    return false;
  }

  [Symbol.asyncIterator](): AsyncIterator<Buffer> {
    return this.until(Infinity);
  }

  async close(): Promise<void> {
    if (this.ended) return;
    this.ended = true;
    await this.source.return?.();
  }
}

/** Returns the first `count` bytes of a stream, and closes the stream. */
export async function readStart(chunks: Chunks, count: number): Promise<Buffer> {
  const cursor = new Cursor(chunks);
  try {
    return await cursor.peek(count);
  } finally {
    await cursor.close();
  }
}
