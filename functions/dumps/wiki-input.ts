// Parses inputs of the form `wiki:NAME[@YYYYMMDD]` and `wiki:all[@YYYYMMDD]`.
import { BadInput } from "../base/errors.ts";
import { quoteInput } from "../base/wording.ts";

export interface WikiInput {
  /** The wiki's database name, such as "enwiki", or "all" for every Wikipedia. */
  wiki: string;
  /**
   * The dump's date, as YYYYMMDD. Without it, the newest complete dump is meant. For "all", each wiki's newest complete
   * dump that is not later than this date is meant.
   */
  date?: string;
}

export function isWikiInput(address: string): boolean {
  return address.startsWith("wiki:");
}

export function isAllWikipedias(address: string): boolean {
  return /^wiki:all(@|$)/.test(address);
}

export function isWikiName(name: string): boolean {
  return /^[a-z][a-z0-9_]{1,39}$/.test(name);
}

/** Converts "20260101" to "2026-01-01". */
export function toIsoDate(date: string): string {
  return date.replace(/^(\d{4})(\d\d)(\d\d)/, "$1-$2-$3");
}

export function parseWikiInput(address: string): WikiInput {
  const [, wiki, given] = /^wiki:([^@]*)(?:@(.*))?$/s.exec(address) ?? [];
  if (!isWikiName(wiki ?? "")) {
    throw new BadInput(
      `${quoteInput(address)} names no wiki.\nGive its database name, such as wiki:simplewiki or wiki:dewiktionary.`,
    );
  }
  if (given === undefined) return { wiki };
  const date = given.replace(/^(\d{4})-(\d\d)-(\d\d)$/, "$1$2$3");
  if (/^\d{8}$/.test(date) && new Date(toIsoDate(date)).toJSON()?.startsWith(toIsoDate(date))) return { wiki, date };
  throw new BadInput(
    `${quoteInput(address)} has no date after its @.\nWrite it as YYYYMMDD, as in wiki:${wiki}@20260101.`,
  );
}
