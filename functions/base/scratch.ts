// Memory for a task's large arrays that the next task on the same thread uses again. The first touch of each page of a
// new array costs a page fault, which takes longer than all that a step such as `route` then does with that page.

interface ArrayType<T> {
  new (buffer: ArrayBuffer, offset: number, length: number): T;
  BYTES_PER_ELEMENT: number;
}

/** The memory that no task is using. The reference is weak, so an idle thread does not hold on to it. */
let spare: WeakRef<ArrayBuffer> | undefined;

export class Scratch {
  private readonly buffer: ArrayBuffer;
  private used = 0;

  /** `bytes` is what the arrays are expected to take together. Any that do not fit get memory of their own. */
  constructor(bytes: number) {
    const kept = spare?.deref();
    spare = undefined;
    // The margin lets a slightly larger task follow. Pages that are never touched cost nothing.
    this.buffer = kept && kept.byteLength >= bytes ? kept : new ArrayBuffer(Math.min(Math.ceil(1.25 * bytes), 2 ** 31));
  }

  /** Returns an array whose content is arbitrary. */
  array<T>(Type: ArrayType<T>, length: number): T {
    const bytes = 8 * Math.ceil((length * Type.BYTES_PER_ELEMENT) / 8);
    if (this.used + bytes > this.buffer.byteLength) return new Type(new ArrayBuffer(bytes), 0, length);
    this.used += bytes;
    return new Type(this.buffer, this.used - bytes, length);
  }

  /** Yields a task's output, and then passes the memory on. None of its arrays may be used after that. */
  *releaseAfter<T>(output: Iterable<T>): Iterable<T> {
    yield* output;
    spare = new WeakRef(this.buffer);
  }
}
