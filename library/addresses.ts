// Turns inputs as a user names them into addresses that the steps can read.
import { createReadStream, statSync } from "node:fs";
import { resolve } from "node:path";
import { BadInput } from "../functions/base/errors.ts";
import type { Options } from "../functions/base/options.ts";
import type { Input } from "../functions/inputs/survey.ts";
import type { Store } from "../functions/store/store.ts";

/** Returns an HTTP or S3 address unchanged, and makes a local path absolute. */
export function addressOf(name: string): string {
  return /^(https?|s3):\/\//i.test(name) ? name : resolve(name);
}

/** Returns the size of a local file, and 0 for anything else. The survey step reports a path that cannot be read. */
export function localSize(address: string): number {
  try {
    return statSync(address).size;
  } catch {
    return 0;
  }
}

/** Refuses a URL as `--out`. The file system would treat `s3://bucket/key` as a path below a folder named `s3:`. */
export function requireLocalOut(out: string): void {
  if (!/^[a-z][a-z\d]+:\/\//i.test(out)) return;
  throw new BadInput(
    `--out ${out} is an address, and results go to a local folder.\nName one, and copy it there afterwards.`,
  );
}

/**
 * Opens an input that can be read only once: standard input, a socket, or a pipe such as the shell's `<(…)` creates.
 * Returns undefined for any other input.
 */
export function pipeOf(name: string): AsyncIterable<Uint8Array> | undefined {
  if (name === "-") {
    if (process.stdin.isTTY)
      throw new BadInput("standard input is a terminal.\nPipe a dump into dumprank, or name a file.");
    return process.stdin;
  }
  try {
    const stats = statSync(name);
    return stats.isFIFO() || stats.isSocket() ? createReadStream(name, { highWaterMark: 2 ** 20 }) : undefined;
  } catch {
    // The name may be a URL. If it is an unreadable path, the survey step reports why.
    return undefined;
  }
}

/**
 * Yields a pipe's chunks, and throws as soon as `signal` aborts. A read from a silent pipe may block forever and cannot
 * be cancelled, so the pending read is abandoned.
 */
export async function* untilAborted(pipe: AsyncIterable<Uint8Array>, signal?: AbortSignal): AsyncIterable<Uint8Array> {
  const chunks = pipe[Symbol.asyncIterator]();
  let rejectRead = (_reason: unknown): void => {};
  const abort = (): void => rejectRead(signal?.reason);
  signal?.addEventListener("abort", abort);
  try {
    for (;;) {
      signal?.throwIfAborted();
      const { done, value } = await new Promise<IteratorResult<Uint8Array>>((resolve, reject) => {
        rejectRead = reject;
        chunks.next().then(resolve, reject);
      });
      if (done) return;
      yield value;
    }
  } finally {
    signal?.removeEventListener("abort", abort);
    if (!signal?.aborted) await chunks.return?.();
  }
}

/** Turns the name of an embedded run's input into an `Input`. A pipe is first unpacked into the store. */
export async function prepareInput(
  name: string,
  index: number | "nodes",
  options: Options,
  store: Store,
  signal?: AbortSignal,
): Promise<Input> {
  const pipe = pipeOf(name);
  if (!pipe) return { name, address: addressOf(name) };
  const [displayName, key] = [name === "-" ? "standard input" : name, `piped/${index}.pack`];
  await (await import("../functions/inputs/unpack.ts")).unpackPipe(
    untilAborted(pipe, signal),
    displayName,
    options,
    store,
    key,
  );
  return { name: displayName, address: `store:${key}` };
}

/** Returns the address of the `--personalize` file. It is read more than once, so a pipe is copied into the store. */
export async function preparePersonalizeFile(name: string, store: Store): Promise<string> {
  const pipe = pipeOf(name);
  if (!pipe) return addressOf(name);
  const key = "piped/the --personalize file";
  await store.write(key, pipe);
  return `store:${key}`;
}
