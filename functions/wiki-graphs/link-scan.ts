// Scans `pagelinks` on a thread of its own, while the join is still reading the tables with titles. Its rows are only
// numbers, so they can be inflated and parsed before anything is known of the pages. link-scan-worker.ts is that thread.
import { on } from "node:events";
import { isAbsolute } from "node:path";
import { Worker } from "node:worker_threads";
import { assetPath } from "../base/assets.ts";
import { BadInput } from "../base/errors.ts";
import type { Options } from "../base/options.ts";
import type { SqlText } from "./wiki-graph.ts";

/** The thread sends the links in batches of about this size. */
export const BATCH_BYTES = 2 ** 20;

export interface LinkScanJob {
  sqlText: SqlText;
  options: Options;
  /** The number of batches that the thread may still send. It waits while this is 0. */
  credit: Int32Array;
}

export interface LinkBatch {
  /** Pairs of a page id and a target id. */
  pairs: Int32Array;
  /** The same for the rows that the fast scanner has left, whose ids may have more than 32 bits. */
  otherPairs: number[];
  /** What the reader has tallied, and how many bytes of SQL it has read, since the previous batch. */
  tallies: string[];
  bytesRead: number;
  last: boolean;
}

export type LinkScanMessage = LinkBatch | { badInput: string };

/**
 * Whether a text can be scanned ahead: it must be a local file that holds nothing but `pagelinks` without titles. Under
 * `--allow-partial` none can, because a failed checksum then makes the join start again.
 */
export function canScanAhead({ text: { where }, layout }: SqlText, { allowPartial }: Options): boolean {
  return (
    layout.needsTargets && !layout.several && !allowPartial && "source" in where && isAbsolute(where.source.address)
  );
}

/** The scan starts at once, and runs up to `maxBytes` of links ahead of the caller, who must `close` it. */
export class LinkScan implements AsyncIterable<LinkBatch> {
  private readonly credit = new Int32Array(new SharedArrayBuffer(4));
  private readonly worker: Worker;
  private readonly messages: AsyncIterable<LinkScanMessage[]>;

  constructor(
    readonly sqlText: SqlText,
    options: Options,
    maxBytes: number,
  ) {
    this.credit[0] = Math.ceil(maxBytes / BATCH_BYTES);
    const job: LinkScanJob = { sqlText, options, credit: this.credit };
    this.worker = new Worker(assetPath("link-scan.js"), { workerData: job, execArgv: [] });
    // This queues the messages until they are asked for, and then throws any error of the thread.
    this.messages = on(this.worker, "message");
  }

  async *[Symbol.asyncIterator](): AsyncIterator<LinkBatch> {
    for await (const [message] of this.messages) {
      if ("badInput" in message) throw new BadInput(message.badInput);
      yield message;
      if (message.last) return;
      Atomics.add(this.credit, 0, 1);
      Atomics.notify(this.credit, 0);
    }
  }

  async close(): Promise<void> {
    await this.worker.terminate();
  }
}
