// A stamp spares `publish` from reading every result file again. A task that has written or verified a file records the
// file's stamp, and a file that still has that stamp is known to be sound.

import type { Store } from "../store/store.ts";
import type { PassState } from "./state.ts";
import type { Task } from "./task.ts";

/** A file of up to this size gets no stamp, because reading it costs no more than asking for its version. */
export const MAX_UNSTAMPED_BYTES = 2 ** 16;

export interface Stamp {
  size: number;
  version: string;
  /**
   * A power cut can change a file on a disk and leave its version. So a stamp from a folder holds only for the pass that
   * made it. S3 has no such fault.
   */
  pass?: string;
}

/** Every task after `survey` runs in a pass. */
export function passOf({ state }: Task): string {
  return (state as PassState).pass;
}

/** Returns the file's present stamp, or undefined if it is small or missing. */
export async function stampOf(task: Task, store: Store, key: string): Promise<Stamp | undefined> {
  const entry = await store.stat(key);
  if (!entry || entry.size <= MAX_UNSTAMPED_BYTES) return undefined;
  const pass = task.capacity.shared ? passOf(task) : undefined;
  return { size: entry.size, version: entry.version, pass };
}

export async function hasStamp(task: Task, store: Store, key: string, stamp: Stamp | undefined): Promise<boolean> {
  const present = stamp && (await stampOf(task, store, key));
  return present !== undefined && present.version === stamp?.version && present.pass === stamp.pass;
}
