import { pMapIterable } from "p-map";

/**
 * Yields the results of `read(0)` to `read(count - 1)` in order, with up to `window` reads under way or waiting in
 * memory. S3 is slow to answer one request, but it answers many at once.
 */
export function readAhead<T>(count: number, read: (index: number) => Promise<T>, window = 8): AsyncIterable<T> {
  return pMapIterable(Array(count).keys(), read, { concurrency: window, backpressure: window });
}
