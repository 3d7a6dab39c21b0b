// Keeps how often a run's tasks were cut smaller, so that a resumed run goes on with the same plan.
import { DamagedFile } from "../base/errors.ts";
import { Pack, writePack } from "../store/pack.ts";
import type { Store } from "../store/store.ts";
import type { Cuts } from "./state.ts";

export function writeCuts(store: Store, work: string, cuts: Cuts): Promise<void> {
  return writePack(store, `${work}cuts.pack`, [], () => cuts);
}

/** Without a sound record, tasks start at their full size. */
export async function readCuts(store: Store, work: string): Promise<Cuts> {
  try {
    return (await Pack.open<Cuts>(store, `${work}cuts.pack`)).meta;
  } catch (error) {
    if (error instanceof DamagedFile) return { splits: 0, partitions: 0, shards: 0 };
    throw error;
  }
}
