// A scratch store in which keys may stand for files elsewhere. It counts how much of those is taken.
import type { Chunks } from "../../functions/codecs/cursor.ts";
import { FolderStore } from "../../functions/store/folder.ts";
import type { Entry, Range, ReadOptions } from "../../functions/store/store.ts";

/** Handed on so finely that what has been taken is about what has been used. */
const SIP = 2 ** 16;

export interface Elsewhere {
  size: number;
  chunks(start: number, end: number): Chunks;
}

export class SamplingStore extends FolderStore {
  taken = 0;
  private readonly files = new Map<string, Elsewhere>();

  /** Returns the address that reads the file through this store. */
  add(file: Elsewhere): string {
    const key = `elsewhere/${this.files.size}`;
    this.files.set(key, file);
    return `store:${key}`;
  }

  override async stat(key: string): Promise<Entry | undefined> {
    const file = this.files.get(key);
    return file ? { key, size: file.size, version: "" } : super.stat(key);
  }

  override async read(key: string, range?: Range, options?: ReadOptions): Promise<Uint8Array> {
    const file = this.files.get(key);
    if (!file) return super.read(key, range, options);
    const span = range && "last" in range ? { start: Math.max(0, file.size - range.last), end: file.size } : range;
    const chunks: Uint8Array[] = [];
    for await (const chunk of this.stream(key, span)) chunks.push(chunk);
    const bytes = Buffer.concat(chunks);
    options?.into?.set(bytes);
    return options?.into?.subarray(0, bytes.length) ?? bytes;
  }

  override async *stream(key: string, range?: { start: number; end: number }, version?: string): Chunks {
    const file = this.files.get(key);
    if (!file) return yield* super.stream(key, range, version);
    for await (const chunk of file.chunks(range?.start ?? 0, range?.end ?? file.size)) {
      for (let at = 0; at < chunk.length; at += SIP) {
        const sip = chunk.subarray(at, at + SIP);
        this.taken += sip.length;
        yield sip;
      }
    }
  }
}
