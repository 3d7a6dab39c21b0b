// The `warc` format: a web crawl in WARC 1.0 or 1.1 (docs/formats.md). A page is an HTML reply with status 200, and is
// named by its address. A record can be found only from the length of the one before it, so each file is read whole.
import { BadInput } from "../base/errors.ts";
import { formatCount } from "../base/wording.ts";
import type { WholeFormat } from "./format.ts";

const START = /^(?:WARC\/\d\.\d+\r?\n|filedesc:\/\/)/;

/** The notes about captures that were not read in full. Each key is the name of a tally. */
const NOTES = {
  truncated: (count: number) => `the crawler cut short ${formatCount(count, "page")}, whose later links are unknown`,
  undecodable: (count: number) =>
    `no links were read from ${formatCount(count, "page")} whose Content-Encoding is broken, or is not gzip, deflate or br`,
  revisits: (count: number) =>
    `${formatCount(count, "revisit record")} gave no links; if the first captures are in an earlier crawl, give its files too`,
};

export type CrawlTally = keyof typeof NOTES | "pages";

/** Refuses ARC, which came before WARC, and the two extracts that Common Crawl publishes in WARC's framing. */
function refuseRelatives(name: string, head: string): void {
  if (head.startsWith("filedesc://")) {
    throw new BadInput(
      `${name} is a crawl in the old ARC format, which dumprank cannot read.\n` +
        "Convert it to WARC with Python's warcio: warcio recompress crawl.arc.gz crawl.warc.gz",
    );
  }
  if (/^WARC-Type: *(?:request|response|resource|revisit)\r?$/im.test(head)) return;
  const isWet = /^WARC-Type: *conversion\r?$/im.test(head);
  if (!isWet && !/^\{.{0,1000}"Envelope" ?:/m.test(head)) return;
  throw new BadInput(
    `${name} is ${isWet ? "a WET file, which holds a crawl's text without its links" : "a WAT file, which describes a crawl's pages and does not hold them"}.\n` +
      "Give the WARC file that it was made from. Common Crawl lists those in warc.paths.gz.",
  );
}

export const format: WholeFormat<null> = {
  labelsArePages: false,
  bytesPerLink: 300,
  recognises: ({ bytes }) => START.test(bytes.toString("latin1", 0, 16)),

  prepare(head) {
    if (!format.recognises(head)) {
      throw new BadInput(`${head.name} does not start with a WARC record.\nGive a crawl, or leave out --format warc.`);
    }
    refuseRelatives(head.name, head.bytes.toString("latin1"));
    return null;
  },

  readWhole: async (chunks, context) => (await import("./warc/crawl.ts")).readCrawl(chunks, context),

  review(texts) {
    for (const { tallies, note } of texts) {
      for (const [name, words] of Object.entries(NOTES)) if (tallies[name]) note(words(tallies[name]));
    }
  },

  conclude(tallies, name) {
    if (tallies.pages) return;
    const remedy = tallies.revisits
      ? "Its revisit records repeat an earlier crawl, so give that crawl's files too."
      : "If the crawl has several files, give them all.";
    throw new BadInput(`${name} yields no page to rank: it has no HTML reply with status 200.\n${remedy}`);
  },
};
