// Keeps how often a run's tasks were cut smaller, so that a resumed run goes on with the same plan.
import { DamagedFile } from "../base/errors.ts";
import { Pack, writePack } from "../store/pack.ts";
import type { Store } from "../store/store.ts";
import type { Shrinks } from "./state.ts";

export function writeShrinks(store: Store, work: string, cuts: Shrinks): Promise<void> {
  return writePack(store, `${work}shrinks.pack`, [], () => cuts);
}

/** Without a sound record, tasks start at their full size. */
export async function readShrinks(store: Store, work: string): Promise<Shrinks> {
  try {
    return (await Pack.open<Shrinks>(store, `${work}shrinks.pack`)).meta;
  } catch (error) {
    if (error instanceof DamagedFile) return { splits: 0, partitions: 0, shards: 0 };
    throw error;
  }
}
