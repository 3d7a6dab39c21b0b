// The periodic check, which is daily by default. It looks for a new dump of each wiki, and resumes any series that a
// lost event or a failure has left unfinished.

import { messageOf } from "../base/errors.ts";
import { type Dump, findNewerDump } from "../dumps/find.ts";
import { AskedToWait } from "../dumps/mirror.ts";
import { takeTurn } from "../dumps/turns.ts";
import { retryWhileLeased } from "../store/lease.ts";
import { advance } from "./advance.ts";
import { listSeriesNames, readHistory, readLatest } from "./history.ts";
import * as notices from "./notices.ts";
import { type Series, withSeries } from "./series.ts";
import type { Services } from "./services.ts";

const DAY_MS = 86_400_000;
/** The notice that a wiki is stale is repeated after this many days. */
const STALE_REMINDER_DAYS = 7;
/** The time limit for the few small requests that find one wiki's newest dump. */
const MAX_SEARCH_MS = 120_000;

interface SearchResult {
  dump?: Dump;
  problem?: string;
}

/**
 * Asks the dump server for a dump that is newer than the wiki's newest run. It gives up after `timeoutMs`, so that a
 * request that hangs leaves time for the other wikis.
 */
async function searchForDump(wiki: string, timeoutMs: number, services: Services): Promise<SearchResult> {
  const { store, settings, timeLeft } = services;
  const [history, latest] = await Promise.all([readHistory(store, wiki), readLatest(store, wiki)]);
  const after = [history?.runs.at(-1)?.date ?? "", latest?.date ?? ""].sort().at(-1);
  const signal = AbortSignal.timeout(timeoutMs);
  const turn = { kind: "check", settings: services.mirror, store, signal, maxWaitMs: timeoutMs / 2 } as const;
  try {
    const dump = await retryWhileLeased("the dump server", timeoutMs, () =>
      takeTurn({ ...turn, timeLeftMs: timeLeft() }, (mirror) =>
        findNewerDump(mirror, wiki, settings.options.format ?? "auto", after),
      ),
    );
    return { dump };
  } catch (error) {
    if (error instanceof AskedToWait) return { problem: "the dump server asks for a pause, with Retry-After." };
    return { problem: signal.aborted ? "the dump server did not answer in time." : messageOf(error) };
  }
}

/** Adds a run for a new dump, or queues a notice about a problem that the last check did not have. */
function recordSearch(series: Series, { dump, problem }: SearchResult): void {
  const { history } = series;
  if (problem && problem !== history.checkProblem) history.outbox.push(notices.unreachable(series, problem));
  history.checkProblem = problem;
  if (dump && !history.runs.some(({ date }) => date >= dump.date))
    series.add({ date: dump.date, source: `wiki:${dump.wiki}` });
}

/** Returns whether the latest result is too old. If so, it queues a notice, unless one was sent recently. */
function checkStaleness(series: Series): boolean {
  const { history, latest, services } = series;
  const daysSince = (time: string): number => Math.floor((services.now().getTime() - Date.parse(time)) / DAY_MS);
  const days = daysSince(latest?.published ?? history.since);
  const isStale = days >= services.settings.staleDays;
  if (!isStale) delete history.staleSaid;
  else if (!history.staleSaid || daysSince(history.staleSaid) >= STALE_REMINDER_DAYS) {
    history.staleSaid = services.now().toISOString();
    history.outbox.push(notices.stale(series, days));
  }
  return isStale;
}

function statusLine({ name, history }: Series): string {
  const run = history.runs.at(-1);
  return `${name}: ${history.checkProblem?.split("\n")[0] ?? (run ? `${run.date}, ${run.state}` : "no finished dump yet")}`;
}

/**
 * Runs the check, and returns a status line for each wiki. Failures are thrown only after every series has been tried.
 */
export async function check(services: Services): Promise<string[]> {
  const { wikis } = services.settings;
  const lines: string[] = [];
  const failures: string[] = [];
  let fresh = 0;
  const recordFailure = (name: string) => (error: unknown) => void failures.push(`${name}: ${messageOf(error)}`);

  async function checkWiki(wiki: string, timeoutMs: number): Promise<void> {
    const found = await searchForDump(wiki, timeoutMs, services);
    await withSeries(wiki, services, async (series) => {
      recordSearch(series, found);
      await advance(series, { retry: true });
      if (!checkStaleness(series)) fresh++;
      lines.push(statusLine(series));
    });
  }
  async function resumeSeries(name: string): Promise<void> {
    const { runs = [], outbox = [] } = (await readHistory(services.store, name)) ?? {};
    const unfinished = outbox.length > 0 || runs.some(({ state }) => state === "waiting" || state === "running");
    if (unfinished) await withSeries(name, services, (series) => advance(series));
  }

  for (const [index, wiki] of wikis.entries()) {
    const timeoutMs = Math.floor(Math.min(MAX_SEARCH_MS, services.timeLeft() / (wikis.length - index + 2)));
    await checkWiki(wiki, timeoutMs).catch(recordFailure(wiki));
  }
  if (wikis.length > 0) services.measureStale(wikis.length - fresh);
  for (const name of await listSeriesNames(services.store))
    if (!wikis.includes(name)) await resumeSeries(name).catch(recordFailure(name));
  if (failures.length > 0) throw new Error(failures.join("\n"));
  return lines;
}
