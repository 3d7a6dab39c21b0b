// What the schedule stores for each name, which is a wiki's or `incoming/NAME`. docs/schedule.md describes it.
//
//   history/NAME.json         a `History`
//   ranks/NAME/latest.json    a `Latest`
//   ranks/NAME/latest.tsv     a copy of its ranks.tsv
//   ranks/NAME/DATE/          a run's results
import { BadInput } from "../base/errors.ts";
import { quoted } from "../base/wording.ts";
import { readJson } from "../store/json.ts";
import type { Store } from "../store/store.ts";
import { SCHEDULE_FOLDERS } from "./settings.ts";

/** Of both files. Every later release opens every earlier version. */
export const SCHEDULE_VERSION = 1;

/** `late` is a good result that a later date's had overtaken. `skipped` gave way to a later dump before it had one. */
export type RunState = "waiting" | "running" | "published" | "held" | "late" | "failed" | "skipped";

export interface Run {
  /** A dump's YYYYMMDD, or an upload's YYYYMMDDTHHMMSSZ. */
  date: string;
  /** `wiki:NAME`, or the `store:` address of a file or folder. */
  source: string;
  state: RunState;
  tries: number;
  triesLeft: number;
  /** Of an upload: its event, and the content that it had then. */
  upload?: { event: string; content: string };
  /** The last try's. */
  execution?: string;
  /** Why the last try failed, or why the result is held. */
  problem?: string;
  ended?: string;
  pages?: number;
  links?: number;
  rounds?: number;
  /** Its folder has been emptied. */
  removed?: true;
}

export interface Notice {
  kind: "published" | "failed" | "held" | "unreachable" | "stale";
  subject: string;
  text: string;
}

export interface History {
  formatVersion: number;
  name: string;
  /** When the schedule first heard of the name. */
  since: string;
  /** By date. */
  runs: Run[];
  /** Stored with the change that they tell of, and removed once they have been sent. */
  outbox: Notice[];
  /** Why the last check could not look for a dump. */
  checkProblem?: string;
  /** When it was last said that the newest result is too old. */
  staleSaid?: string;
}

export interface Latest {
  formatVersion: number;
  name: string;
  date: string;
  /** The `s3://` address of the results' folder. */
  results: string;
  published: string;
  pages: number;
  links: number;
}

export function historyKey(name: string): string {
  return `${SCHEDULE_FOLDERS.history}${name}.json`;
}

export function latestKey(name: string, ending: "json" | "tsv"): string {
  return `${SCHEDULE_FOLDERS.ranks}${name}/latest.${ending}`;
}

export function resultsFolder(name: string, date: string): string {
  return `${SCHEDULE_FOLDERS.ranks}${name}/${date}/`;
}

export function isUpload(name: string): boolean {
  return name.startsWith(SCHEDULE_FOLDERS.incoming);
}

async function readVersioned<T extends { formatVersion: number }>(store: Store, key: string): Promise<T | undefined> {
  const found = await readJson<T>(store, key).catch((error: unknown) => {
    if (!(error instanceof SyntaxError)) throw error;
    throw new BadInput(`${key} is damaged: it is not JSON.\nRestore it, or delete it.`);
  });
  if (found === undefined || found?.formatVersion === SCHEDULE_VERSION) return found;
  throw new BadInput(
    `${key} has format version ${JSON.stringify(found?.formatVersion)}, and this dumprank reads up to version ${SCHEDULE_VERSION}.\nUpgrade dumprank.`,
  );
}

export function readHistory(store: Store, name: string): Promise<History | undefined> {
  return readVersioned<History>(store, historyKey(name));
}

export function readLatest(store: Store, name: string): Promise<Latest | undefined> {
  return readVersioned<Latest>(store, latestKey(name, "json"));
}

export async function knownNames(store: Store): Promise<string[]> {
  const names: string[] = [];
  for await (const { key } of store.list(SCHEDULE_FOLDERS.history)) {
    if (key.endsWith(".json")) names.push(key.slice(SCHEDULE_FOLDERS.history.length, -".json".length));
  }
  return names;
}

export async function requireHistory(store: Store, name: string): Promise<History> {
  const history = await readHistory(store, name);
  if (history?.name === name) return history;
  const names = await knownNames(store);
  const remedy =
    names.length > 0
      ? `It has ${names.slice(0, 20).map(quoted).join(", ")}.`
      : "Deploy it with -c wikis=NAME, or put a file under incoming/.";
  throw new BadInput(`the schedule has no history of ${quoted(name)}.\n${remedy}`);
}
