// Finds out whether the pages of an HTML dump are of one wiki. Such a dump has no header, but each page may name its
// wiki. The readers tally those names, and the format checks the tallies once every split is read.
import { BadInput } from "../../base/errors.ts";
import { differentWikis, ONE_WIKI_AT_A_TIME } from "../../wiki/same-wiki.ts";

/** A page names its wiki by one of these. Only names of the same kind can be compared. */
const KINDS = ["database", "language"] as const;
const MAX_NAME_LENGTH = 100;

/** Tallies the wikis that one split's pages name. Two of a kind are enough to refuse the input. */
export class WikiTally {
  private readonly seen = { database: new Set<string>(), language: new Set<string>() };

  constructor(private readonly tally: (name: string) => void) {}

  add(kind: (typeof KINDS)[number], name: unknown): void {
    const seen = this.seen[kind];
    if (typeof name !== "string" || name === "" || seen.size > 1 || seen.has(name)) return;
    seen.add(name);
    this.tally(`${kind} ${name.slice(0, MAX_NAME_LENGTH)}`);
  }
}

/** Throws `BadInput` if the tallies of all splits name more than one wiki. */
export function refuseTalliedWikis(tallies: Record<string, number>, input: string): void {
  for (const kind of KINDS) {
    const names = Object.keys(tallies).flatMap((key) => (key.startsWith(`${kind} `) ? key.slice(kind.length + 1) : []));
    if (names.length < 2) continue;
    throw new BadInput(
      `${input}: the pages are of ${differentWikis(names)}, whose titles mean different things.\n${ONE_WIKI_AT_A_TIME}`,
    );
  }
}
