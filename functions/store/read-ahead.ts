import { pMapIterable } from "p-map";

/**
 * Yields `read(0)`, `read(1)`… in order, with a few reads under way: S3 answers each slowly, but many at once. Memory
 * holds `window` results.
 */
export function readAhead<T>(count: number, read: (index: number) => Promise<T>, window = 8): AsyncIterable<T> {
  return pMapIterable(Array(count).keys(), read, { concurrency: window, backpressure: window });
}
