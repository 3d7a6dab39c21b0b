// Reads xz, zstd and 7z by running 7-Zip in a worker thread. 7-Zip verifies the checksums, and reports failures in its
// log.
import { MessageChannel, Worker } from "node:worker_threads";
import { assetPath } from "../base/assets.ts";
import { RunFailed } from "../base/errors.ts";
import { Fault } from "../base/fault.ts";
import type { Chunks, Cursor } from "./cursor.ts";
import { CorruptData, corruptFault, encryptedError, truncatedFault, Unreadable } from "./errors.ts";
import type { Member, Seekable } from "./member.ts";
import type { ReadRange } from "./piece.ts";
import type { SevenZipJob, SevenZipMessage } from "./seven-zip-worker.ts";

const [SENT, TAKEN] = [0, 1];
/** The log line that announces a member. "T" marks one that is lost because an earlier member of its solid block is. */
const MEMBER_LINE = /^[-T] /;
const PROBLEM_LINE = /^(ERROR|WARNING|Open (ERROR|WARNING)|System ERROR|Enter password)/;

/**
 * Runs 7-Zip, and yields its output and its log lines in order. If it fails without logging why, an error line is
 * added.
 */
async function* runSevenZip(
  type: SevenZipJob["type"],
  read: ReadRange,
  size?: number,
): AsyncGenerator<Uint8Array | string> {
  const { port1: port, port2 } = new MessageChannel();
  const counters = new Int32Array(new SharedArrayBuffer(8));
  const job: SevenZipJob = { type, size, port: port2, counters };
  const worker = new Worker(assetPath("seven-zip.js"), { workerData: job, transferList: [port2], execArgv: [] });
  const queue: (Exclude<SevenZipMessage, { wants: unknown }> | { error: unknown })[] = [];
  let wake = (): void => {};
  let reading: Promise<void> | undefined;
  const deliver = (item: (typeof queue)[number]): void => {
    queue.push(item);
    wake();
  };
  const increment = (counter: number): void => {
    Atomics.add(counters, counter, 1);
    Atomics.notify(counters, counter);
  };
  const supply = (bytes: Uint8Array): void => {
    const copy = new Uint8Array(bytes);
    port.postMessage(copy, [copy.buffer]);
    increment(SENT);
  };
  worker.on("error", (error) => deliver({ error }));
  port.on("message", (message: SevenZipMessage) => {
    if (!("wants" in message)) return deliver(message);
    reading = read(message.wants.start, message.wants.end).then(supply, (error) => deliver({ error }));
  });
  try {
    for (let explained = false; ; increment(TAKEN)) {
      while (queue.length === 0) await new Promise<void>((resolve) => (wake = resolve));
      const [batch] = queue.splice(0, 1);
      if ("error" in batch) throw batch.error;
      let at = 0;
      for (const event of batch.events) {
        if (typeof event === "string") {
          explained ||= PROBLEM_LINE.test(event);
          yield event;
        } else {
          yield batch.bytes.subarray(at, at + event);
          at += event;
        }
      }
      if (batch.exit && !explained) yield `ERROR: exit status ${batch.exit}`;
      if (batch.exit !== undefined) return;
    }
  } finally {
    port.close();
    await Promise.all([worker.terminate(), reading]);
  }
}

/** Converts the error lines of 7-Zip's log to the error to throw. */
function errorFromLog(log: string, type: SevenZipJob["type"]): Error {
  if (/password/i.test(log)) return encryptedError();
  if (/allocate|memory/i.test(log)) {
    const remedy = "Unpack it with its own tool, and pipe that into dumprank.";
    return new Unreadable(`needs more than the 2 GiB of memory that its ${type} decoder has`, remedy);
  }
  if (/Unsupported (Method|feature)/i.test(log)) {
    const remedy = "Check that its own tool can unpack it, and pipe that into dumprank.";
    return new Unreadable(`is damaged, or uses a feature of ${type} that dumprank lacks`, remedy);
  }
  if (/Unexpected end/.test(log)) return new Fault(truncatedFault(`ends inside its ${type} data`));
  if (/data after the end/.test(log)) return new Fault(corruptFault(`has something else after its ${type} data`));
  return new CorruptData(
    corruptFault(/CRC/.test(log) ? `fails its ${type} checksum` : `has ${type} data that cannot be unpacked`),
  );
}

/** Decompresses xz or zstd data. */
export async function* decodeStream(type: "xz" | "zstd", input: Cursor): Chunks {
  let inputFailure: { error: unknown } | undefined;
  const next = async (): Promise<Uint8Array> => {
    try {
      const bytes = await input.available();
      input.advance(bytes.length);
      return bytes;
    } catch (error) {
      // The input's error is deferred, so that the decoder first yields what it has decoded.
      inputFailure = { error };
      return new Uint8Array(0);
    }
  };
  let log = "";
  for await (const event of runSevenZip(type, next)) {
    if (typeof event === "string") log += `${event}\n`;
    else yield event;
  }
  const error = log ? errorFromLog(log, type) : undefined;
  if (inputFailure && !(error instanceof CorruptData)) throw inputFailure.error;
  if (error) throw error;
}

/** Yields the files of a 7z archive, or of a zip archive whose compression method zlib lacks. */
export async function* read7z(file: Seekable, type: "7z" | "zip" = "7z"): AsyncGenerator<Member> {
  const events = runSevenZip(type, file.read, file.size);
  let event = await events.next();

  async function* content(): Chunks {
    let problem: string | undefined;
    for (event = await events.next(); !event.done; event = await events.next()) {
      if (typeof event.value !== "string") yield event.value;
      else if (MEMBER_LINE.test(event.value)) break;
      // The member's path follows the colon. It is dropped, so that its words are not mistaken for the error's.
      else if (PROBLEM_LINE.test(event.value)) problem ??= event.value.split(" : ")[0];
    }
    if (problem) throw errorFromLog(problem, type);
  }

  try {
    let log = "";
    while (!event.done) {
      const line = event.value;
      if (typeof line !== "string") throw new RunFailed("7-Zip gave out data that belongs to no member");
      if (MEMBER_LINE.test(line) && !line.endsWith("/")) yield { path: line.slice(2), content: content() };
      else {
        if (log ? !MEMBER_LINE.test(line) : PROBLEM_LINE.test(line)) log += `${line}\n`;
        event = await events.next();
      }
    }
    if (log) throw errorFromLog(log, type);
  } finally {
    await events.return(undefined);
  }
}
