// A series is the runs of one wiki, or of one upload's name. It is changed only under a lease, so checks, events and
// commands can safely overlap.
import { FOLDERS } from "../base/deployment.ts";
import { writeJson } from "../store/json.ts";
import { retryWhileLeased, withLease } from "../store/lease.ts";
import {
  type History,
  historyKey,
  type Latest,
  latestKey,
  type Run,
  readHistory,
  readLatest,
  resultsFolder,
  SCHEDULE_VERSION,
} from "./history.ts";
import type { Services } from "./services.ts";

/** How many times a run is tried before it counts as failed. */
export const MAX_TRIES = 3;
/** An invocation stops waiting for the lease when it has only this much time left for its own work. */
const RESERVED_MS = 120_000;

export class Series {
  /** The history's JSON as it was last stored, which lets `save` skip a write that would change nothing. */
  private saved: string;

  constructor(
    readonly history: History,
    public latest: Latest | undefined,
    readonly services: Services,
    isStored: boolean,
  ) {
    this.saved = isStored ? JSON.stringify(history) : "";
  }

  get name(): string {
    return this.history.name;
  }

  add(run: Pick<Run, "date" | "source" | "upload">): void {
    this.history.runs.push({ ...run, state: "waiting", tries: 0, triesLeft: MAX_TRIES });
    this.history.runs.sort((a, b) => (a.date < b.date ? -1 : 1));
  }

  addressOf(run: Run): string {
    return `s3://${this.services.bucket}/${resultsFolder(this.name, run.date)}`;
  }

  /**
   * Points `latest.tsv` and `latest.json` at a run. S3 replaces each atomically. `latest.json` is written last, so an
   * invocation that dies before then can simply be repeated.
   */
  async moveLatest(run: Run): Promise<void> {
    const { store, now } = this.services;
    const { date, pages = 0, links = 0 } = run;
    await store.copy(`${resultsFolder(this.name, date)}ranks.tsv`, latestKey(this.name, "tsv"));
    const [results, published] = [this.addressOf(run), now().toISOString()];
    this.latest = { formatVersion: SCHEDULE_VERSION, name: this.name, date, results, published, pages, links };
    await writeJson(store, latestKey(this.name, "json"), this.latest);
  }

  async save(): Promise<void> {
    const text = JSON.stringify(this.history);
    if (text !== this.saved) await writeJson(this.services.store, historyKey(this.name), this.history);
    this.saved = text;
  }

  /** Saves the history and sends its queued notices. A crash can make a notice go out twice, but cannot lose one. */
  async saveAndSend(): Promise<void> {
    await this.save();
    for (const notice of [...this.history.outbox]) {
      await this.services.send(this.name, notice);
      this.history.outbox.shift();
      await this.save();
    }
  }
}

/** Takes a series' lease, loads or creates its history, calls `change`, and then saves it and sends its notices. */
export function withSeries<T>(name: string, services: Services, change: (series: Series) => Promise<T>): Promise<T> {
  const { store, timeLeft, now } = services;
  async function open(): Promise<T> {
    const [stored, latest] = await Promise.all([readHistory(store, name), readLatest(store, name)]);
    const history = stored ?? {
      formatVersion: SCHEDULE_VERSION,
      name,
      since: now().toISOString(),
      runs: [],
      outbox: [],
    };
    const series = new Series(history, latest, services, stored !== undefined);
    const result = await change(series);
    await series.saveAndSend();
    return result;
  }
  const lease = `${FOLDERS.work}.schedule/${name}.lease`;
  return retryWhileLeased(`the history of ${name}`, timeLeft() - RESERVED_MS, () =>
    withLease(store, lease, timeLeft(), open),
  );
}
