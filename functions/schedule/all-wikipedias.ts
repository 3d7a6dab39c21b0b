// The series `all`, which ranks every Wikipedia as one graph of items. The wikis' dumps of one date are finished over
// several days, so this file decides when enough of them are there for a run.
import { BadInput } from "../base/errors.ts";
import { findDumpAmong, SQL_WITH_ITEMS } from "../dumps/find.ts";
import type { Mirror } from "../dumps/mirror.ts";
import { toIsoDate } from "../dumps/wiki-input.ts";
import { listWikipedias } from "../dumps/wikipedias.ts";

const DAY_MS = 86_400_000;
/** A run waits for the remaining wikis until the first new dump's date is this many days old. */
const MAX_WAIT_DAYS = 10;

/** What a check has learnt about the dumps that are later than the last run. It is usable even if the search was cut short. */
export class NewDumps {
  /** The dates of the complete ones. */
  private readonly dates: string[] = [];
  /** The wikis that are not known to have one. */
  private readonly lacking = new Set<string>();

  constructor(private readonly after: string) {}

  /** The server's index answers for most wikis at once. Only the others are asked about one by one. */
  async search(mirror: Mirror): Promise<void> {
    const { wikis } = await listWikipedias(mirror);
    for (const { wiki, newest } of wikis) {
      if (newest && newest.date > this.after) this.dates.push(newest.date);
      else this.lacking.add(wiki);
    }
    for (const { wiki } of wikis.filter(({ newest }) => !newest)) {
      const found = await findDumpAmong(mirror, wiki, SQL_WITH_ITEMS, (date) => date > this.after).catch(
        ignoreBadInput,
      );
      if (typeof found !== "object") continue;
      this.dates.push(found.date);
      this.lacking.delete(wiki);
    }
  }

  /** Returns the date of the run that is due, or the wikis that it waits for, or neither if there is nothing new. */
  decide(now: Date): { date?: string; awaited?: string[] } {
    const dates = this.dates.toSorted();
    if (dates.length === 0) return {};
    // A date that lies far in the future is no sign of dumps in progress either.
    const days = Math.abs(now.getTime() - Date.parse(toIsoDate(dates[0]))) / DAY_MS;
    return this.lacking.size > 0 && days < MAX_WAIT_DAYS ? { awaited: [...this.lacking] } : { date: dates.at(-1) };
  }
}

/** One wiki's fault must not hide the dumps of those after it. The run reports it, with the wiki's name. */
function ignoreBadInput(error: unknown): undefined {
  if (!(error instanceof BadInput)) throw error;
}
