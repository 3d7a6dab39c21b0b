// Small operations on arrays of numbers.

type Numbers = Uint8Array | Int32Array | Uint32Array | Float64Array;

/** The constructor of a typed array. */
export interface ArrayType<T> {
  new (buffer: ArrayBufferLike, offset: number, length: number): T;
  BYTES_PER_ELEMENT: number;
}

/** Makes an array in some kind of memory. */
export type Allocate = <T>(Type: ArrayType<T>, length: number) => T;

/** Returns a copy of the array that is twice as long, or `minLength` long if that is more. */
export function growArray<T extends Numbers>(array: T, minLength: number): T {
  const larger = new (array.constructor as new (length: number) => T)(Math.max(minLength, 2 * array.length));
  larger.set(array);
  return larger;
}

/** Joins the parts into one array. A single part is returned without being copied. */
export function concatenate<T extends Numbers>(Type: new (length: number) => T, parts: readonly T[]): T {
  if (parts.length === 1) return parts[0];
  const whole = new Type(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

/** Adds up the counts that have the same name. */
export function addCounts(all: readonly Record<string, number>[]): Record<string, number> {
  const totals: Record<string, number> = {};
  for (const [name, count] of all.flatMap((counts) => Object.entries(counts)))
    totals[name] = (totals[name] ?? 0) + count;
  return totals;
}

/** Replaces each count, in place, with the total of the counts up to and including it. */
export function prefixSums(counts: Uint32Array): void {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
}

/** A growable list of whole numbers below 2^32. */
export class Uint32List {
  private numbers = new Uint32Array(64);
  length = 0;

  push(number: number): void {
    if (this.length === this.numbers.length) this.numbers = growArray(this.numbers, 0);
    this.numbers[this.length++] = number;
  }

  pop(): number {
    return this.numbers[--this.length];
  }

  /** The numbers so far, as a view of the list's array. */
  get values(): Uint32Array {
    return this.numbers.subarray(0, this.length);
  }
}

/** Returns [0, 1, …, count - 1]. */
export function upTo(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}
