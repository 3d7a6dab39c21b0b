// Buffers that are used again and again, because the first touch of fresh memory is slow, and V8 collects garbage after
// every few MB of it.

export class BufferPool {
  private readonly spares: Uint8Array[] = [];

  constructor(
    readonly bytes: number,
    /** How many free buffers are kept. */
    private readonly maxSpares: number,
  ) {}

  take(): Uint8Array {
    return this.spares.pop() ?? Buffer.allocUnsafeSlow(this.bytes);
  }

  /** Do not give a buffer back after a failure, because a request may still be writing to it. */
  giveBack(buffer: Uint8Array): void {
    if (this.spares.length < this.maxSpares) this.spares.push(buffer);
  }

  /** Lends `use` a buffer, whose content is arbitrary. */
  async lend<T>(use: (buffer: Uint8Array) => Promise<T>): Promise<T> {
    const buffer = this.take();
    const result = await use(buffer);
    this.giveBack(buffer);
    return result;
  }
}
