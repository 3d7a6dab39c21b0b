// Adds up one task's requests to S3, and the time that it waits for them.

import { sum } from "../../functions/base/arrays.ts";
import { PACK_TAIL_BYTES } from "../../functions/store/pack.ts";
import { CONCURRENT_COPIES, planConcatenation } from "../../functions/store/s3-concatenation.ts";
import { partSize } from "../../functions/store/s3-parts.ts";
import { DELAYS, SPEEDS } from "./aws.ts";
import type { RateName } from "./rates.ts";

export interface PackSize {
  bytes: number;
  sections: number;
}

/** A pack that holds a receipt and no arrays. */
const RECEIPT: PackSize = { bytes: 500, sections: 0 };

const INDEX_BYTES_PER_SECTION = 40;

function indexBytes({ bytes, sections }: PackSize): number {
  return sections * INDEX_BYTES_PER_SECTION + bytes / 1e5;
}

/** The number of parts in a multipart upload of this size. */
function partsOf(bytes: number): number {
  let parts = 0;
  for (let left = bytes; left > 0; parts++) left -= partSize(parts);
  return parts;
}

/** The S3 traffic of one task. The counts are means over a group of tasks, so they can be fractional. */
export class Work {
  reads = 0;
  writes = 0;
  bytesRead = 0;
  bytesWritten = 0;
  /** Seconds in which the task only waits for S3. */
  waitSeconds = 0;
  /** Seconds of reading and writing that overlap with computation. */
  overlappedSeconds = 0;

  constructor(
    /** The number of tasks in the group. */
    readonly tasks: number,
    readonly rate?: RateName,
    /** The tasks' CPU time relative to what the rate gives. */
    readonly effort = 1,
  ) {}

  /** Adds `count` reads of `bytes` each, `concurrency` at a time. */
  get(bytes: number, count = 1, concurrency = 1): this {
    this.reads += count;
    this.bytesRead += count * bytes;
    this.waitSeconds += Math.ceil(count / concurrency) * DELAYS.request + (count * bytes) / SPEEDS.bytes;
    return this;
  }

  /** Adds opening `count` packs: a read of each one's tail, and a second read if its index is longer than that. */
  open(pack: PackSize, count = 1, concurrency = 1): this {
    const index = indexBytes(pack);
    this.get(Math.min(PACK_TAIL_BYTES, pack.bytes + index), count, concurrency);
    return index > PACK_TAIL_BYTES ? this.get(index, count, concurrency) : this;
  }

  /** Adds reading `count` receipts. */
  receipts(count: number, concurrency = 1): this {
    return this.open(RECEIPT, count, concurrency);
  }

  /**
   * Adds reading a section from each of `count` open packs. A small pack was read whole when it was opened. A mean
   * below 4 bytes means that some sections are empty, and those need no request.
   */
  read(pack: PackSize, bytes: number, count = 1, concurrency = 1): this {
    if (pack.bytes + indexBytes(pack) <= PACK_TAIL_BYTES) return this;
    return bytes < 4 ? this.get(4, (count * bytes) / 4, concurrency) : this.get(bytes, count, concurrency);
  }

  /** Adds opening `count` packs and reading one section of each. */
  fetch(pack: PackSize, bytes: number, count = 1, concurrency = 1): this {
    return this.open(pack, count, concurrency).read(pack, bytes, count, concurrency);
  }

  /** Adds `count` writes. A multipart upload takes one request per part, and two more to start and complete it. */
  put(bytes = RECEIPT.bytes, count = 1): this {
    const whole = bytes < partSize(0);
    this.writes += count * (whole ? 1 : partsOf(bytes) + 2);
    this.bytesWritten += count * bytes;
    this.waitSeconds += count * ((whole ? 1 : 3) * DELAYS.request + bytes / SPEEDS.bytes);
    return this;
  }

  /** Adds `count` listings, which S3 bills as writes. */
  list(count = 1): this {
    return this.put(0, count);
  }

  /** Adds `count` copies within S3. Each is assumed to be as fast as a Lambda instance's network. */
  copy(bytes: number, count: number, concurrency: number): this {
    this.get(0, count, concurrency);
    this.writes += count;
    this.waitSeconds += Math.ceil(count / concurrency) * (DELAYS.request + bytes / SPEEDS.bytes);
    return this;
  }

  /** Adds concatenating `count` files of `bytes` in all. S3 copies the long stretches, and the task moves the others. */
  concatenate(bytes: number, count: number): this {
    if (count === 1) return this.copy(bytes, 1, 1);
    const { parts, rest } = planConcatenation(Array(count).fill({ key: "", size: Math.round(bytes / count) }));
    const stretches = [...parts.filter((part) => Array.isArray(part)).flat(), ...rest];
    const moved = sum(stretches.map(({ start, end }) => end - start));
    const requests = parts.length > 0 ? parts.length + 3 : 1;
    this.get(moved / Math.max(1, stretches.length), stretches.length, CONCURRENT_COPIES);
    this.writes += requests;
    this.bytesWritten += moved;
    const atOnce = Math.min(requests, CONCURRENT_COPIES);
    this.waitSeconds += (2 + requests / atOnce) * DELAYS.request + (moved + (bytes - moved) / atOnce) / SPEEDS.bytes;
    return this;
  }

  /** Counts the requests that `addRequests` adds as made `concurrency` at a time. They share the network's bandwidth. */
  inParallel(concurrency: number, addRequests: () => unknown): this {
    const { waitSeconds, reads, bytesRead } = this;
    addRequests();
    const latency = Math.ceil((this.reads - reads) / concurrency) * DELAYS.request;
    this.waitSeconds = waitSeconds + latency + (this.bytesRead - bytesRead) / SPEEDS.bytes;
    return this;
  }

  /** Counts the requests that `addRequests` adds as overlapping with computation. */
  streaming(addRequests: (work: this) => unknown): this {
    const { waitSeconds: waited } = this;
    addRequests(this);
    this.overlappedSeconds += this.waitSeconds - waited;
    this.waitSeconds = waited;
    return this;
  }
}

/**
 * Starts the model of `tasks` tasks. Each first looks for its own pack, and then reads `receipts` receipts of earlier
 * steps.
 */
export function task(tasks: number, receipts: number, rate?: RateName, effort?: number): Work {
  return new Work(tasks, rate, effort).get(0).receipts(receipts, 2);
}
