// Reads the hop tables that the step `forward` wrote, for a task that follows chains through them.
import type { Scratch } from "../base/scratch.ts";
import { bytesOf } from "../store/pack.ts";
import type { HopTables } from "../titles/chains.ts";
import type { Task } from "./task.ts";

/** A task keeps this many bytes of tables for its later hops. It reads the other tables again for each. */
export const KEPT_TABLE_BYTES = 2 ** 25;

function largestOf(idStarts: readonly number[]): number {
  return idStarts.slice(1).reduce((largest, end, partition) => Math.max(largest, end - idStarts[partition]), 0);
}

/** Returns the memory that `openHopTables` takes from its scratch. */
export function hopTableBytes(idStarts: readonly number[]): number {
  return Math.min(KEPT_TABLE_BYTES, 4 * idStarts[idStarts.length - 1]) + 4 * largestOf(idStarts) + 8 * idStarts.length;
}

export function openHopTables(task: Task, starts: Omit<HopTables, "read">, scratch: Scratch): HopTables {
  const { idStarts, pageStarts } = starts;
  const kept = new Map<number, Uint32Array>();
  const shared = scratch.array(Uint32Array, largestOf(idStarts));
  async function read(partition: number): Promise<Uint32Array> {
    const known = kept.get(partition);
    if (known) return known;
    const length = idStarts[partition + 1] - idStarts[partition];
    const keeps = 4 * idStarts[partition + 1] <= KEPT_TABLE_BYTES;
    const table = keeps ? scratch.array(Uint32Array, length) : shared.subarray(0, length);
    await (await task.open("forward", partition)).read("hops", 0, Infinity, bytesOf(table));
    if (keeps) kept.set(partition, table);
    return table;
  }
  return { idStarts, pageStarts, read };
}
