// The files that the schedule stores for each series. A series is the runs of one wiki, or of one upload's name, and
// NAME below is the wiki's name or `incoming/…`. docs/aws.md describes the files for users.
//
//   history/NAME.json         a `History`
//   ranks/NAME/latest.json    a `Latest`
//   ranks/NAME/latest.tsv     a copy of the latest result's ranks.tsv
//   ranks/NAME/DATE/          a run's results
import { BadInput } from "../base/errors.ts";
import { quoteInput } from "../base/wording.ts";
import { readJson } from "../store/json.ts";
import type { Store } from "../store/store.ts";
import { SCHEDULE_FOLDERS } from "./settings.ts";

/** The format version of the history and of latest.json. Every release must read all earlier versions. */
export const SCHEDULE_VERSION = 1;

/**
 * A `held` result waits for `dumprank release`. A `late` run succeeded after a newer one had been published. A
 * `skipped` run was superseded by a newer one from the same source before it had a result.
 */
export type RunState = "waiting" | "running" | "published" | "held" | "late" | "failed" | "skipped";

export interface Run {
  /** A dump's YYYYMMDD, or an upload's YYYYMMDDTHHMMSSZ. */
  date: string;
  /** `wiki:NAME`, or the `store:` address of a file or folder. */
  source: string;
  state: RunState;
  tries: number;
  triesLeft: number;
  /** For an upload, the id of its S3 event and the fingerprint of its content at that time. */
  upload?: { event: string; content: string };
  /** The name of the last try's execution. */
  execution?: string;
  /** Why the last try failed, or why the result is held. */
  problem?: string;
  ended?: string;
  pages?: number;
  links?: number;
  rounds?: number;
  /** Is set once the run's results have been deleted. */
  removed?: true;
}

/** A message for the stack's SNS topic. */
export interface Notice {
  kind: "published" | "failed" | "held" | "unreachable" | "stale";
  subject: string;
  text: string;
}

export interface History {
  formatVersion: number;
  name: string;
  /** When the history was created. */
  since: string;
  /** The runs, oldest first. */
  runs: Run[];
  /** Unsent notices. Each is saved together with the change that it reports, and is removed once it has been sent. */
  outbox: Notice[];
  /** Why the last check could not look for a dump. */
  checkProblem?: string;
  /** When the last notice was queued that the latest result is too old. */
  staleSaid?: string;
}

/** Points to the newest published result of a series. */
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

export function latestKey(name: string, extension: "json" | "tsv"): string {
  return `${SCHEDULE_FOLDERS.ranks}${name}/latest.${extension}`;
}

export function resultsFolder(name: string, date: string): string {
  return `${SCHEDULE_FOLDERS.ranks}${name}/${date}/`;
}

/** Whether a series is of uploads rather than of a wiki's dumps. */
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

/** Lists the names of all series that have a history. */
export async function listSeriesNames(store: Store): Promise<string[]> {
  const names: string[] = [];
  for await (const { key } of store.list(SCHEDULE_FOLDERS.history)) {
    if (key.endsWith(".json")) names.push(key.slice(SCHEDULE_FOLDERS.history.length, -".json".length));
  }
  return names;
}

/** Reads the history of a series that a user named, or throws `BadInput` with the names that exist. */
export async function requireHistory(store: Store, name: string): Promise<History> {
  const history = await readHistory(store, name);
  if (history?.name === name) return history;
  const names = await listSeriesNames(store);
  const remedy =
    names.length > 0
      ? `It has ${names.slice(0, 20).map(quoteInput).join(", ")}.`
      : "Deploy it with -c wikis=NAME, or put a file under incoming/.";
  throw new BadInput(`the schedule has no history of ${quoteInput(name)}.\n${remedy}`);
}
