// The worker thread that runs 7-Zip, compiled to WebAssembly, for seven-zip.ts. 7-Zip's reads and writes block, so it
// needs a thread to itself. It sees one virtual file and writes only to standard output, so no path in an archive
// reaches any file system.
import { type MessagePort, receiveMessageOnPort, workerData } from "node:worker_threads";
import type { SevenZipModuleFactory } from "7z-wasm";
import sevenZip from "7z-wasm";

/** The worker's `workerData`. */
export interface SevenZipJob {
  type: "7z" | "zip" | "xz" | "zstd";
  /** The size of an archive, which is read by range. Without it, the input is read as a stream. */
  size?: number;
  port: MessagePort;
  /**
   * Two shared counters that the worker waits on: the input ranges sent to it, and the output batches taken from it.
   */
  counters: Int32Array;
}

/** What the worker posts: a request for a range of the input, or a batch of output. */
export type SevenZipMessage =
  | { wants: { start: number; end: number } }
  /** `events` orders data and log: a string is a log line, and a number stands for that many of the next `bytes`. */
  | { bytes: Uint8Array; events: (number | string)[]; exit?: number };

const [SENT, TAKEN] = [0, 1];
const BATCH = 2 ** 20;
const BATCHES_AHEAD = 4;
const MAX_EVENTS = 4096;
const WINDOW = 4 * 2 ** 20;
/** The archive's virtual path. 7-Zip names a nameless member after it. */
const ARCHIVE = "/unnamed.7z";

type Transfer = (stream: unknown, heap: Int8Array, offset: number, length: number, position: number) => number;

/** The parts of Emscripten's file system that the package's types leave out. */
interface Streams {
  getStream(descriptor: number): { stream_ops: { read?: Transfer; write?: Transfer } };
}

interface MemoryFile {
  usedBytes: number;
  stream_ops: { read: Transfer };
}

const { type, size, port, counters } = workerData as SevenZipJob;

let window: Uint8Array = new Uint8Array(0);
let windowStart = 0;
let inputs = 0;

/**
 * Copies input to 7-Zip's memory. If the bytes are not in the window, it asks the parent thread for them and blocks.
 */
function read(heap: Int8Array, offset: number, length: number, position: number): number {
  if (position < windowStart || position >= windowStart + window.length) {
    port.postMessage({ wants: { start: position, end: position + WINDOW } } satisfies SevenZipMessage);
    Atomics.wait(counters, SENT, inputs++);
    window = receiveMessageOnPort(port)?.message as Uint8Array;
    windowStart = position;
  }
  const bytes = window.subarray(position - windowStart, position - windowStart + length);
  new Uint8Array(heap.buffer).set(bytes, offset);
  return bytes.length;
}

let batch = new Uint8Array(BATCH);
let filled = 0;
let events: (number | string)[] = [];
let batches = 0;

/** Posts the current batch, and blocks while the parent thread is `BATCHES_AHEAD` batches behind. */
function flush(exit?: number): void {
  port.postMessage({ bytes: batch.subarray(0, filled), events, exit } satisfies SevenZipMessage, [batch.buffer]);
  [batch, filled, events] = [new Uint8Array(BATCH), 0, []];
  Atomics.wait(counters, TAKEN, ++batches - BATCHES_AHEAD);
}

const writeData: Transfer = (_, heap, offset, length) => {
  for (let at = 0; at < length; ) {
    const count = Math.min(length - at, BATCH - filled);
    batch.set(new Uint8Array(heap.buffer, offset + at, count), filled);
    events.push(count + (typeof events.at(-1) === "number" ? Number(events.pop()) : 0));
    filled += count;
    at += count;
    if (filled === BATCH) flush();
  }
  return length;
};

let line = "";

const writeLog: Transfer = (_, heap, offset, length) => {
  const lines = (line + Buffer.from(heap.buffer, offset, length).toString("latin1")).split("\n");
  line = lines.pop() ?? "";
  for (const text of lines) if (text) events.push(Buffer.from(text, "latin1").toString());
  if (events.length > MAX_EVENTS) flush();
  return length;
};

const program = await (sevenZip as unknown as SevenZipModuleFactory)({ printErr: (text) => events.push(text) });
const streams = program.FS as unknown as Streams;
streams.getStream(1).stream_ops = { write: writeData };
streams.getStream(2).stream_ops = { write: writeLog };
let piped = 0;
streams.getStream(0).stream_ops = {
  read(_, heap, offset, length) {
    const count = size === undefined ? read(heap, offset, length, piped) : 0;
    piped += count;
    return count;
  },
};
if (size !== undefined) {
  program.FS.writeFile(ARCHIVE, "");
  const archive = program.FS.lookupPath(ARCHIVE).node as unknown as MemoryFile;
  archive.usedBytes = size;
  archive.stream_ops = { ...archive.stream_ops, read: (_, ...rest) => read(...rest) };
}

// -bb1 logs each member's path before its data. A prompt for a password finds standard input empty.
const input = size === undefined ? ["-si", "-bso0"] : ["-bb1", "-bso2", ARCHIVE];
let exit: number;
try {
  exit = Number(program.callMain(["x", "-so", "-ba", "-bse2", "-bsp0", `-t${type}`, ...input]));
} catch (error) {
  // This build of 7-Zip cannot catch its C++ exceptions, which surface as numbers. They mean that a header is invalid.
  if (typeof error !== "number") throw error;
  events.push("ERROR: Headers Error");
  exit = 2;
}
flush(exit);
