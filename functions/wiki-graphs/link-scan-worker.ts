// The script of the thread that scans `pagelinks` for link-scan.ts.
import { parentPort, workerData } from "node:worker_threads";
import { BadInput } from "../base/errors.ts";
import { newBz2Trace } from "../codecs/bz2/index.ts";
import type { Piece } from "../codecs/piece.ts";
import type { TableSink } from "../formats/sql/row-handlers.ts";
import { readText } from "../inputs/read-text.ts";
import { FolderStore } from "../store/folder.ts";
import { BATCH_BYTES, type LinkBatch, type LinkScanJob, type LinkScanMessage } from "./link-scan.ts";
import { readSqlText } from "./read-sql-text.ts";

const { sqlText, options, credit } = workerData as LinkScanJob;

function emptyBatch(): LinkBatch {
  return { pairs: new Int32Array(BATCH_BYTES / 4), otherPairs: [], tallies: [], bytesRead: 0, last: false };
}

let batch = emptyBatch();
let filled = 0;

function send(last: boolean): void {
  while (Atomics.load(credit, 0) === 0) Atomics.wait(credit, 0, 0);
  Atomics.sub(credit, 0, 1);
  const message: LinkScanMessage = { ...batch, pairs: batch.pairs.subarray(0, filled), last };
  parentPort?.postMessage(message, [batch.pairs.buffer as ArrayBuffer]);
  batch = emptyBatch();
  filled = 0;
}

function refuseTitles(): never {
  throw new Error(`${sqlText.text.name} has a row with a title, and was taken to hold only ids`);
}

const sink: TableSink = {
  wants: (table) => table === "pagelinks",
  page: refuseTitles,
  redirect: refuseTitles,
  linkTarget: refuseTitles,
  item: refuseTitles,
  linkToTitle: refuseTitles,
  linkToId(from, target) {
    if (8 * batch.otherPairs.push(from, target) >= BATCH_BYTES) send(false);
  },
  linksToIds(pairs, count) {
    if (filled + 2 * count > batch.pairs.length) send(false);
    batch.pairs.set(pairs.subarray(0, 2 * count), filled);
    filled += 2 * count;
  },
};

async function* pieces(): AsyncIterable<Piece> {
  for await (const piece of readText(sqlText.text, new FolderStore(""), 0, sqlText.text.size, newBz2Trace())) {
    if ("bytes" in piece) batch.bytesRead += piece.bytes.length;
    yield piece;
  }
}

try {
  const tally = (name: string): void => void batch.tallies.push(name);
  // Damage is never only a warning here, because a run with --allow-partial does not scan ahead.
  for await (const _ of readSqlText(sqlText, pieces(), { options, sink, tally, warn: () => {} }));
  send(true);
} catch (error) {
  if (!(error instanceof BadInput)) throw error;
  parentPort?.postMessage({ badInput: error.message } satisfies LinkScanMessage);
}
