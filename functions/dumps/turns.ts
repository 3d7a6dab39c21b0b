// Makes a stack's Lambda functions take turns at the dump server, so that all wikis and executions together stay within
// its limit of three connections. One lease admits one copy, which uses two connections, and another admits one daily
// check.
import { FOLDERS } from "../base/deployment.ts";
import { readJson, writeJson } from "../store/json.ts";
import { type LEASE_TAKEN, withLease } from "../store/lease.ts";
import type { Store } from "../store/store.ts";
import { CONNECTIONS } from "./copy.ts";
import { AskedToWait, Mirror, type MirrorSettings, type WaitOptions } from "./mirror.ts";

/**
 * The key prefix of the dumps and leases. It cannot clash with a run's work folder, because no run's name starts with a
 * dot.
 */
export const DUMPS_FOLDER = `${FOLDERS.work}.dumps/`;

interface Turn extends WaitOptions {
  /** Which of the two leases to take. */
  kind: "copy" | "check";
  settings: MirrorSettings;
  store: Store;
  /** How long the Lambda call can still run. The lease lapses after that. */
  timeLeftMs: number;
  maxWaitMs: number;
}

/**
 * Calls `use` while holding the lease, or returns `TAKEN` if another function holds it. A `Retry-After` that is too
 * long to sleep through is saved in the store, so that later calls obey it too.
 */
export function takeTurn<T>(turn: Turn, use: (mirror: Mirror) => Promise<T>): Promise<T | typeof LEASE_TAKEN> {
  const { store } = turn;
  const mirror = new Mirror(turn.settings, { ...turn, connections: CONNECTIONS });
  const pauseKey = `${DUMPS_FOLDER}pause-${new URL(mirror.address).host.replace(/\W/g, "_")}.json`;
  return withLease(store, `${DUMPS_FOLDER}${turn.kind}.lease`, turn.timeLeftMs, async () => {
    const { until } = (await readJson<{ until: number }>(store, pauseKey)) ?? { until: 0 };
    if (until - Date.now() > turn.maxWaitMs) throw new AskedToWait(until);
    mirror.notBefore = until;
    try {
      return await use(mirror);
    } catch (error) {
      if (error instanceof AskedToWait) await writeJson(store, pauseKey, { until: error.until });
      throw error;
    }
  });
}
