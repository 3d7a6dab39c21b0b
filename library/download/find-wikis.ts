// Finds the dumps that the `wiki:` inputs of a ranking by item stand for, with one dump for each wiki.
import { BadInput } from "../../functions/base/errors.ts";
import { type Dump, findDump } from "../../functions/dumps/find.ts";
import type { Mirror } from "../../functions/dumps/mirror.ts";
import { isAllWikipedias, parseWikiInput } from "../../functions/dumps/wiki-input.ts";
import { findListedDump, listWikipedias } from "../../functions/dumps/wikipedias.ts";

export interface WantedWiki {
  wiki: string;
  /** Whether the user asked for this very date, so that no earlier dump may take its place. */
  isPinned: boolean;
  find(): Promise<Dump>;
}

function refuseTwoDates(addresses: string[]): void {
  const inputs = addresses.map(parseWikiInput);
  for (const [i, { wiki, date }] of inputs.entries()) {
    const other = inputs.findIndex((input) => input.wiki === wiki && input.date !== date);
    if (other < 0) continue;
    throw new BadInput(`${addresses[i]} and ${addresses[other]} name two dumps of one wiki.\nGive one of them.`);
  }
}

/** Lists the wikis that the addresses name. A wiki with an address of its own takes that one over `wiki:all`. */
export async function listWantedWikis(
  mirror: Mirror,
  addresses: string[],
  format: string,
): Promise<{ wanted: WantedWiki[]; notes: string[] }> {
  refuseTwoDates(addresses);
  const wanted = new Map<string, WantedWiki>();
  const all = addresses.find(isAllWikipedias);
  const { wikis, notes } = all ? await listWikipedias(mirror) : { wikis: [], notes: [] };
  const notAfter = all && parseWikiInput(all).date;
  for (const listed of wikis) {
    wanted.set(listed.wiki, {
      wiki: listed.wiki,
      isPinned: false,
      find: () => findListedDump(mirror, listed, notAfter),
    });
  }
  for (const input of addresses.filter((address) => !isAllWikipedias(address)).map(parseWikiInput)) {
    const { wiki, date } = input;
    wanted.set(wiki, { wiki, isPinned: date !== undefined, find: () => findDump(mirror, input, format) });
  }
  return { wanted: [...wanted.values()], notes };
}
