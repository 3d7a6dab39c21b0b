// Decides which uploads under `incoming/` are deliveries to rank: a file directly in that folder, or a subfolder once
// it has a marker file.
import { createHash } from "node:crypto";
import { hiddenPart, isUnfinished, whyNotData } from "../inputs/file-names.ts";
import type { Store } from "../store/store.ts";
import type { Run } from "./history.ts";
import { SCHEDULE_FOLDERS } from "./settings.ts";

/** Hadoop and Spark write this file last, and the survey of a folder ignores it. */
const MARKER = "_SUCCESS";

interface Delivery {
  /** The name of the series, `incoming/NAME`. */
  name: string;
  /** The `store:` address of the file or folder. */
  source: string;
}

/** Returns the delivery that a newly written key completes, if any. */
export function deliveryOf(key: string): Delivery | undefined {
  const { incoming } = SCHEDULE_FOLDERS;
  const [first, ...rest] = key.slice(incoming.length).split("/");
  if (!key.startsWith(incoming) || !first || /^\.\.?$/.test(first) || hiddenPart(key)) return undefined;
  const name = incoming + first;
  if (rest.length === 0) return isUnfinished(first) || whyNotData(first) ? undefined : { name, source: `store:${key}` };
  return rest.at(-1) === MARKER ? { name, source: `store:${key.slice(0, -MARKER.length)}` } : undefined;
}

/** Returns a fingerprint of a delivery's content, or undefined if the file or the folder's marker is gone. */
export async function fingerprintOf(source: string, store: Store): Promise<string | undefined> {
  const key = source.slice("store:".length);
  if (!key.endsWith("/")) return (await store.stat(key))?.version;
  if (!(await store.stat(key + MARKER))) return undefined;
  const hash = createHash("sha256");
  for await (const entry of store.list(key)) hash.update(JSON.stringify(entry));
  return hash.digest("hex").slice(0, 32);
}

/**
 * Chooses a delivery's date: the time of its event, or the next second that no run has. Events arrive in any order, and
 * a run reads the source as it is now, so a delivery is never dated before an earlier one from the same source.
 */
export function deliveryDate(time: Date, source: string, runs: readonly Run[]): string {
  const last = runs.findLast((run) => run.source === source)?.date ?? "";
  const after = Date.parse(last.replace(/^(....)(..)(..T..)(..)/, "$1-$2-$3:$4:")) || 0;
  for (let ms = Math.max(time.getTime(), after); ; ms += 1000) {
    const date = new Date(ms).toISOString().replace(/[-:]|\.\d+/g, "");
    if (!runs.some((run) => run.date === date)) return date;
  }
}
