// The periodic check, which is daily by default. It looks for a new dump of each wiki, and resumes any series that a
// lost event or a failure has left unfinished.

import { messageOf } from "../base/errors.ts";
import { parseRankOptions } from "../base/options.ts";
import { formatCount } from "../base/wording.ts";
import { dumpFormatOf, findNewerDump } from "../dumps/find.ts";
import { AskedToWait, type Mirror } from "../dumps/mirror.ts";
import { takeTurn } from "../dumps/turns.ts";
import { refuseWikidataXml } from "../dumps/wikidata.ts";
import { retryWhileLeased } from "../store/lease.ts";
import { advance } from "./advance.ts";
import { NewDumps } from "./all-wikipedias.ts";
import { listSeriesNames, readHistory, readLatest } from "./history.ts";
import * as notices from "./notices.ts";
import { type Series, withSeries } from "./series.ts";
import type { Services } from "./services.ts";
import { ALL_WIKIPEDIAS, optionsOfSeries } from "./settings.ts";

const DAY_MS = 86_400_000;
/** The notice that a wiki is stale is repeated after this many days. */
const STALE_REMINDER_DAYS = 7;
/** The time limit for the few small requests that find one wiki's newest dump. */
const MAX_SEARCH_MS = 120_000;
/** The time limit for all Wikipedias, which take two requests each on a mirror without `index.json`. */
const MAX_SEARCH_ALL_MS = 300_000;
const AWAITED_SHOWN = 3;

interface SearchResult {
  /** The date of the run that is due. */
  date?: string;
  /** The Wikipedias whose dumps the next run of `all` waits for. */
  awaited?: string[];
  problem?: string;
}

/**
 * Asks the dump server for a dump that is newer than the wiki's newest run. It gives up after `timeoutMs`, so that a
 * request that hangs leaves time for the other wikis.
 */
async function searchForDump(wiki: string, timeoutMs: number, services: Services): Promise<SearchResult> {
  const { store, settings, timeLeft } = services;
  const [history, latest] = await Promise.all([readHistory(store, wiki), readLatest(store, wiki)]);
  const after = [history?.runs.at(-1)?.date ?? "", latest?.date ?? ""].sort()[1];
  const signal = AbortSignal.timeout(timeoutMs);
  const turn = { kind: "check", settings: services.mirror, store, signal, maxWaitMs: timeoutMs / 2 } as const;
  const ofAll = wiki === ALL_WIKIPEDIAS ? new NewDumps(after) : undefined;
  const result: SearchResult = {};
  async function search(mirror: Mirror): Promise<void> {
    if (ofAll) return ofAll.search(mirror);
    const options = parseRankOptions(optionsOfSeries(wiki, settings));
    refuseWikidataXml(wiki, options);
    result.date = (await findNewerDump(mirror, wiki, dumpFormatOf(options), after))?.date;
  }
  try {
    await retryWhileLeased("the dump server", timeoutMs, () => takeTurn({ ...turn, timeLeftMs: timeLeft() }, search));
  } catch (error) {
    if (error instanceof AskedToWait) result.problem = "the dump server asks for a pause, with Retry-After.";
    else result.problem = signal.aborted ? "the dump server did not answer in time." : messageOf(error);
  }
  return { ...result, ...ofAll?.decide(services.now()) };
}

/** Adds a run for a new dump, or queues a notice about a problem that the last check did not have. */
function recordSearch(series: Series, { date, problem }: SearchResult): void {
  const { history } = series;
  if (problem && problem !== history.checkProblem) history.outbox.push(notices.unreachable(series, problem));
  history.checkProblem = problem;
  if (date && !history.runs.some((run) => run.date >= date)) series.add({ date, source: `wiki:${series.name}` });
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

function statusLine({ name, history }: Series, { awaited }: SearchResult): string {
  const run = history.runs.at(-1);
  const status = history.checkProblem?.split("\n")[0] ?? (run ? `${run.date}, ${run.state}` : "no finished dump yet");
  if (!awaited || history.checkProblem) return `${name}: ${status}`;
  const names = awaited.slice(0, AWAITED_SHOWN).join(", ") + (awaited.length > AWAITED_SHOWN ? ", …" : "");
  return `${name}: ${status}; the next run waits for ${formatCount(awaited.length, "wiki")} (${names})`;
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
      lines.push(statusLine(series, found));
    });
  }
  async function resumeSeries(name: string): Promise<void> {
    const { runs = [], outbox = [] } = (await readHistory(services.store, name)) ?? {};
    const unfinished = outbox.length > 0 || runs.some(({ state }) => state === "waiting" || state === "running");
    if (unfinished) await withSeries(name, services, (series) => advance(series));
  }

  // `all` comes last, when it can have a third of the time that the others have left.
  const inOrder = wikis.toSorted((a, b) => Number(a === ALL_WIKIPEDIAS) - Number(b === ALL_WIKIPEDIAS));
  for (const [index, wiki] of inOrder.entries()) {
    const limitMs = wiki === ALL_WIKIPEDIAS ? MAX_SEARCH_ALL_MS : MAX_SEARCH_MS;
    const timeoutMs = Math.floor(Math.min(limitMs, services.timeLeft() / (wikis.length - index + 2)));
    await checkWiki(wiki, timeoutMs).catch(recordFailure(wiki));
  }
  if (wikis.length > 0) services.measureStale(wikis.length - fresh);
  for (const name of await listSeriesNames(services.store))
    if (!wikis.includes(name)) await resumeSeries(name).catch(recordFailure(name));
  if (failures.length > 0) throw new Error(failures.join("\n"));
  return lines;
}
