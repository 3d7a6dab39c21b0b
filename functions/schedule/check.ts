// The daily check: it looks for a new dump of each wiki, and takes up whatever a lost event or a failure has left.

import { messageOf } from "../base/errors.ts";
import { type Dump, findNewer } from "../dumps/find.ts";
import { AskedToWait } from "../dumps/mirror.ts";
import { takeTurn } from "../dumps/turns.ts";
import { whenFree } from "../store/lease.ts";
import { advance } from "./advance.ts";
import { knownNames, readHistory, readLatest } from "./history.ts";
import * as notices from "./notices.ts";
import { type Series, withSeries } from "./series.ts";
import type { Services } from "./services.ts";

const DAY_MS = 86_400_000;
const STALE_REPEATED_DAYS = 7;
/** For one wiki's few small requests. */
const LONGEST_LOOK_MS = 120_000;

interface Look {
  dump?: Dump;
  problem?: string;
}

/** It may take `shareMs`, so that a wiki that the server hangs on leaves time for the others. */
async function look(wiki: string, shareMs: number, services: Services): Promise<Look> {
  const { store, settings, timeLeft } = services;
  const [history, latest] = await Promise.all([readHistory(store, wiki), readLatest(store, wiki)]);
  const after = [history?.runs.at(-1)?.date ?? "", latest?.date ?? ""].sort().at(-1);
  const signal = AbortSignal.timeout(shareMs);
  const turn = { kind: "check", settings: services.mirror, store, signal, patienceMs: shareMs / 2 } as const;
  try {
    const dump = await whenFree("the dump server", shareMs, () =>
      takeTurn({ ...turn, timeLeftMs: timeLeft() }, (mirror) =>
        findNewer(mirror, wiki, settings.options.format ?? "auto", after),
      ),
    );
    return { dump };
  } catch (error) {
    if (error instanceof AskedToWait) return { problem: "the dump server asks for a pause, with Retry-After." };
    return { problem: signal.aborted ? "the dump server did not answer in time." : messageOf(error) };
  }
}

function note(series: Series, { dump, problem }: Look): void {
  const { history } = series;
  if (problem && problem !== history.checkProblem) history.outbox.push(notices.unreachable(series, problem));
  history.checkProblem = problem;
  if (dump && !history.runs.some(({ date }) => date >= dump.date))
    series.add({ date: dump.date, source: `wiki:${dump.wiki}` });
}

/** Returns whether the newest result is too old. */
function watchAge(series: Series): boolean {
  const { history, latest, services } = series;
  const daysSince = (time: string): number => Math.floor((services.now().getTime() - Date.parse(time)) / DAY_MS);
  const days = daysSince(latest?.published ?? history.since);
  const isStale = days >= services.settings.staleDays;
  if (!isStale) delete history.staleSaid;
  else if (!history.staleSaid || daysSince(history.staleSaid) >= STALE_REPEATED_DAYS) {
    history.staleSaid = services.now().toISOString();
    history.outbox.push(notices.stale(series, days));
  }
  return isStale;
}

function standingOf({ name, history }: Series): string {
  const run = history.runs.at(-1);
  return `${name}: ${history.checkProblem?.split("\n")[0] ?? (run ? `${run.date}, ${run.state}` : "no finished dump yet")}`;
}

/** Returns a line for each wiki. One name's failure is thrown only when all the others have had their turn. */
export async function check(services: Services): Promise<string[]> {
  const { wikis } = services.settings;
  const lines: string[] = [];
  const failures: string[] = [];
  let fresh = 0;
  const failureOf = (name: string) => (error: unknown) => void failures.push(`${name}: ${messageOf(error)}`);

  async function checkWiki(wiki: string, shareMs: number): Promise<void> {
    const found = await look(wiki, shareMs, services);
    await withSeries(wiki, services, async (series) => {
      note(series, found);
      await advance(series, { retry: true });
      if (!watchAge(series)) fresh++;
      lines.push(standingOf(series));
    });
  }
  async function takeUp(name: string): Promise<void> {
    const { runs = [], outbox = [] } = (await readHistory(services.store, name)) ?? {};
    const open = outbox.length > 0 || runs.some(({ state }) => state === "waiting" || state === "running");
    if (open) await withSeries(name, services, (series) => advance(series));
  }

  for (const [index, wiki] of wikis.entries()) {
    const shareMs = Math.floor(Math.min(LONGEST_LOOK_MS, services.timeLeft() / (wikis.length - index + 2)));
    await checkWiki(wiki, shareMs).catch(failureOf(wiki));
  }
  if (wikis.length > 0) services.measureStale(wikis.length - fresh);
  for (const name of await knownNames(services.store))
    if (!wikis.includes(name)) await takeUp(name).catch(failureOf(name));
  if (failures.length > 0) throw new Error(failures.join("\n"));
  return lines;
}
