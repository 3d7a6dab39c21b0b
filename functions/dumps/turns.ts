// A stack's functions take turns at the dump server, so that all wikis and executions together stay within its three
// connections: one copy, which has two, and one daily check.
import { FOLDERS } from "../base/deployment.ts";
import { readJson, writeJson } from "../store/json.ts";
import { type TAKEN, withLease } from "../store/lease.ts";
import type { Store } from "../store/store.ts";
import { AskedToWait, type Manners, Mirror, type MirrorSettings } from "./mirror.ts";

/** No run's name starts with a dot. */
export const DUMPS_FOLDER = `${FOLDERS.work}.dumps/`;

export interface Turn extends Manners {
  kind: "copy" | "check";
  settings: MirrorSettings;
  store: Store;
  timeLeftMs: number;
  patienceMs: number;
}

/** A `Retry-After` that was too long for another function's patience holds for this one too. */
export function takeTurn<T>(turn: Turn, use: (mirror: Mirror) => Promise<T>): Promise<T | typeof TAKEN> {
  const { store } = turn;
  const mirror = new Mirror(turn.settings, turn);
  const pause = `${DUMPS_FOLDER}pause-${new URL(mirror.address).host.replace(/\W/g, "_")}.json`;
  return withLease(store, `${DUMPS_FOLDER}${turn.kind}.lease`, turn.timeLeftMs, async () => {
    const { until } = (await readJson<{ until: number }>(store, pause)) ?? { until: 0 };
    if (until - Date.now() > turn.patienceMs) throw new AskedToWait(until);
    mirror.notBefore = until;
    try {
      return await use(mirror);
    } catch (error) {
      if (error instanceof AskedToWait) await writeJson(store, pause, { until: error.until });
      throw error;
    }
  });
}
