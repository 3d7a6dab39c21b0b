// Reads and writes small JSON files in a store.

import { NotFound } from "../base/errors.ts";
import type { Store } from "./store.ts";

/** Writes a value as indented JSON. */
export function writeJson(store: Store, key: string, value: unknown): Promise<void> {
  return store.write(key, Buffer.from(`${JSON.stringify(value, null, 2)}\n`));
}

/** Returns the parsed file, or undefined if the key is absent. The content is not checked against `T`. */
export async function readJson<T>(store: Store, key: string): Promise<T | undefined> {
  try {
    return JSON.parse(new TextDecoder().decode(await store.read(key))) as T;
  } catch (error) {
    if (error instanceof NotFound) return undefined;
    throw error;
  }
}
