// Maps an input's address (an absolute path, `s3://`, `store:` or `http(s)://`) to the store that holds its bytes.
import { resolve } from "node:path";
import { heartbeat } from "../base/heartbeat.ts";
import { FolderStore } from "../store/folder.ts";
import type { Store } from "../store/store.ts";

const buckets = new Map<string, Store>();

export function isWebAddress(address: string): boolean {
  return /^https?:\/\//i.test(address);
}

/** Returns the store and key for any address but a web address. `store:` addresses refer to `runStore`. */
export async function resolveAddress(address: string, runStore: Store): Promise<{ store: Store; key: string }> {
  heartbeat();
  if (address.startsWith("store:")) return { store: runStore, key: address.slice("store:".length) };
  const s3 = /^s3:\/\/([^/]*)\/?(.*)$/s.exec(address);
  if (!s3) return { store: new FolderStore(""), key: resolve(address) };
  const [, bucket, key] = s3;
  const store = buckets.get(bucket) ?? new (await import("../store/s3.ts")).S3Store(bucket);
  buckets.set(bucket, store);
  return { store, key };
}
