// A scratch store in which a key can stand for an external file. It counts the bytes that are read from such files,
// which tells the sampler how much of a compressed stream produced its sample.
import type { Chunks } from "../../functions/codecs/cursor.ts";
import { FolderStore } from "../../functions/store/folder.ts";
import type { Entry, Range, ReadOptions } from "../../functions/store/store.ts";

/** Small chunks keep the byte count close to what the reader consumed. */
const CHUNK_BYTES = 2 ** 16;

interface ExternalFile {
  size: number;
  chunks(start: number, end: number): Chunks;
}

export class SamplingStore extends FolderStore {
  /** The bytes read from external files so far. */
  bytesConsumed = 0;
  private readonly files = new Map<string, ExternalFile>();

  /** Registers an external file, and returns the address that reads it through this store. */
  add(file: ExternalFile): string {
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
      for (let offset = 0; offset < chunk.length; offset += CHUNK_BYTES) {
        const slice = chunk.subarray(offset, offset + CHUNK_BYTES);
        this.bytesConsumed += slice.length;
        yield slice;
      }
    }
  }
}
