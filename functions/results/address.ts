import { resolveAddress } from "../inputs/address.ts";
import type { Store } from "../store/store.ts";

/** Returns the store and key of a file in the results folder at `address`. A `store:` address refers to `runStore`. */
export function resolveResultFile(
  address: string,
  file: string,
  runStore: Store,
): Promise<{ store: Store; key: string }> {
  return resolveAddress(address.endsWith("/") ? address + file : `${address}/${file}`, runStore);
}
