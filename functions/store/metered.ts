// Measures a task's use of the store, for the run's summary.

import type { Body, Change, ConcatenateOptions, Entry, Range, ReadOptions, Sized, Store } from "./store.ts";

/** The bytes and requests that have passed through a store. */
export interface Traffic {
  bytesRead: number;
  bytesWritten: number;
  /** The number of requests in S3's cheaper price class: GET and HEAD. */
  reads: number;
  /** The number of requests in S3's dearer price class: PUT, COPY and LIST. */
  writes: number;
}

/** Wraps a store and counts its traffic. */
export class MeteredStore implements Store {
  readonly traffic: Traffic = { bytesRead: 0, bytesWritten: 0, reads: 0, writes: 0 };

  constructor(
    private readonly store: Store,
    private readonly onWritten?: (bytes: number) => void,
  ) {}

  async read(key: string, range?: Range, options?: ReadOptions): Promise<Uint8Array> {
    this.traffic.reads++;
    const bytes = await this.store.read(key, range, options);
    this.traffic.bytesRead += bytes.length;
    return bytes;
  }

  async *stream(key: string, range?: { start: number; end: number }, version?: string): AsyncIterable<Uint8Array> {
    this.traffic.reads++;
    for await (const chunk of this.store.stream(key, range, version)) {
      this.traffic.bytesRead += chunk.length;
      yield chunk;
    }
  }

  write(key: string, body: Body): Promise<void> {
    this.traffic.writes++;
    return this.store.write(key, this.countWritten(body));
  }

  update(key: string, change: Change): Promise<void> {
    this.traffic.reads++;
    this.traffic.writes++;
    return this.store.update(key, change);
  }

  copy(from: string, to: string): Promise<void> {
    this.traffic.writes++;
    return this.store.copy(from, to);
  }

  concatenate(files: readonly Sized[], to: string, options?: ConcatenateOptions): Promise<string | undefined> {
    this.traffic.writes++;
    return this.store.concatenate(files, to, options);
  }

  stat(key: string): Promise<Entry | undefined> {
    this.traffic.reads++;
    return this.store.stat(key);
  }

  list(folder: string, after?: string): AsyncIterable<Entry> {
    this.traffic.writes++;
    return this.store.list(folder, after);
  }

  delete(keys: readonly string[]): Promise<void> {
    return this.store.delete(keys);
  }

  /** Adds bytes that were read from an input elsewhere. Reads of a `store:` address have already been counted. */
  countExternalRead(address: string, bytes: number): void {
    if (!address.startsWith("store:")) this.traffic.bytesRead += bytes;
  }

  private async *countWritten(body: Body): AsyncIterable<Uint8Array> {
    for await (const chunk of body instanceof Uint8Array ? [body] : body) {
      this.traffic.bytesWritten += chunk.length;
      this.onWritten?.(chunk.length);
      yield chunk;
    }
  }
}
