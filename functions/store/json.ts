import { NotFound } from "../base/errors.ts";
import type { Store } from "./store.ts";

export function writeJson(store: Store, key: string, value: unknown): Promise<void> {
  return store.write(key, Buffer.from(`${JSON.stringify(value, null, 2)}\n`));
}

/** Undefined if the key is absent. */
export async function readJson<T>(store: Store, key: string): Promise<T | undefined> {
  try {
    return JSON.parse(new TextDecoder().decode(await store.read(key))) as T;
  } catch (error) {
    if (error instanceof NotFound) return undefined;
    throw error;
  }
}
