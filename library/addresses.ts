// Turns inputs as a user names them into addresses that the steps can read.
import { createReadStream, statSync } from "node:fs";
import { resolve } from "node:path";
import { BadInput } from "../functions/base/errors.ts";
import type { Options } from "../functions/base/options.ts";
import type { Input } from "../functions/inputs/survey.ts";
import type { Store } from "../functions/store/store.ts";

export function addressOf(name: string): string {
  return /^(https?|s3):\/\//i.test(name) ? name : resolve(name);
}

/** The file system would take `s3://bucket/key` for the folder `s3:`. */
export function requireLocalOut(out: string): void {
  if (!/^[a-z][a-z\d]+:\/\//i.test(out)) return;
  throw new BadInput(
    `--out ${out} is an address, and results go to a local folder.\nName one, and copy it there afterwards.`,
  );
}

/** The bytes of an input that can be read only once: standard input, or a pipe such as `<(…)` makes. */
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
    // The survey says why it cannot be read.
    return undefined;
  }
}

/** A pipe may stay silent for ever, and a read of it cannot be called off, so it is left behind. */
export async function* untilAborted(pipe: AsyncIterable<Uint8Array>, signal?: AbortSignal): AsyncIterable<Uint8Array> {
  const chunks = pipe[Symbol.asyncIterator]();
  let giveUp = (_reason: unknown): void => {};
  const abort = (): void => giveUp(signal?.reason);
  signal?.addEventListener("abort", abort);
  try {
    for (;;) {
      signal?.throwIfAborted();
      const { done, value } = await new Promise<IteratorResult<Uint8Array>>((resolve, reject) => {
        giveUp = reject;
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

/** A pipe is unpacked into the store first. */
export async function inputOf(
  name: string,
  index: number,
  options: Options,
  store: Store,
  signal?: AbortSignal,
): Promise<Input> {
  const pipe = pipeOf(name);
  if (!pipe) return { name, address: addressOf(name) };
  const [shown, key] = [name === "-" ? "standard input" : name, `piped/${index}.pack`];
  await (await import("../functions/inputs/unpack.ts")).unpackPipe(
    untilAborted(pipe, signal),
    shown,
    options,
    store,
    key,
  );
  return { name: shown, address: `store:${key}` };
}

/** The address of the `--personalize` file, which is read more than once, so a pipe is copied into the store. */
export async function teleportsOf(name: string, store: Store): Promise<string> {
  const pipe = pipeOf(name);
  if (!pipe) return addressOf(name);
  const key = "piped/the --personalize file";
  await store.write(key, pipe);
  return `store:${key}`;
}
