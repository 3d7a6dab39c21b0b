// Records how often a run's tasks have been shrunk, so that a resumed run goes on with the same plan.
import { DamagedFile } from "../base/errors.ts";
import { Pack, writePack } from "../store/pack.ts";
import type { Store } from "../store/store.ts";
import { NO_SHRINKS, type Shrinks } from "./state.ts";

export function writeShrinks(store: Store, work: string, shrinks: Shrinks): Promise<void> {
  return writePack(store, `${work}shrinks.pack`, [], () => shrinks);
}

/** If the record is missing or damaged, tasks start at their full size. */
export async function readShrinks(store: Store, work: string): Promise<Shrinks> {
  try {
    return (await Pack.open<Shrinks>(store, `${work}shrinks.pack`)).meta;
  } catch (error) {
    if (error instanceof DamagedFile) return NO_SHRINKS;
    throw error;
  }
}
