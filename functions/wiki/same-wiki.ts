// Tells whether two dumps are of one wiki, and words the refusal if they are not. Two wikis share titles that mean
// different things, so their pages make no single graph.
import { BadInput } from "../base/errors.ts";
import { quoteInput } from "../base/wording.ts";
import type { Site } from "./site.ts";

/** What a dump says about the wiki that it is of. Any of it may be absent. */
export type WikiIdentity = Omit<Site, "namespaces">;

export const ONE_WIKI_AT_A_TIME = "Rank each wiki by itself, or join their SQL dumps with --by-item.";

const hostOf = ({ pageAddress }: WikiIdentity): string | undefined => pageAddress?.split("/")[2]?.toLowerCase();

/**
 * Returns the two names, addresses or languages that show the wikis to differ, or undefined if they may be the same.
 * Over the years a wiki may move to another host or change its name, so one difference is excused if the rest agrees.
 */
export function differenceOf(a: WikiIdentity, b: WikiIdentity): [string, string] | undefined {
  const compare = (x?: string, y?: string): { same: boolean; pair?: [string, string] } =>
    x && y && x !== y ? { same: false, pair: [x, y] } : { same: x !== undefined && x === y };
  const database = compare(a.database, b.database);
  const host = compare(hostOf(a), hostOf(b));
  const name = compare(a.name, b.name);
  const language = compare(a.language, b.language);
  if (database.pair) return database.pair;
  if (database.same && (host.same || (name.same && !language.pair))) return undefined;
  const isSameAddress = a.pageAddress !== undefined && a.pageAddress === b.pageAddress;
  return host.pair ?? name.pair ?? (isSameAddress ? undefined : language.pair);
}

/** Words the middle of a refusal, as in `different wikis, "enwiki" and "dewiki"`. */
export function differentWikis([first, second]: readonly string[]): string {
  return `different wikis, ${quoteInput(first)} and ${quoteInput(second)}`;
}

/** Throws `BadInput` if two files say that they are of different wikis. */
export function refuseSeveralWikis(sites: readonly { file: string; site: WikiIdentity }[]): void {
  const distinct = new Map<string, (typeof sites)[number]>();
  for (const { file, site } of sites) {
    const key = JSON.stringify([site.database, site.pageAddress, site.name, site.language]);
    if (distinct.has(key)) continue;
    for (const earlier of distinct.values()) {
      const difference = differenceOf(earlier.site, site);
      if (!difference) continue;
      throw new BadInput(
        `${earlier.file} and ${file} are of ${differentWikis(difference)}, whose titles mean different things.\n${ONE_WIKI_AT_A_TIME}`,
      );
    }
    distinct.set(key, { file, site });
  }
}
