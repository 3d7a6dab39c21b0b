// A profile holds the sizes and counts of an input that an estimate needs. This file builds one from a stored graph or
// from the user's description, and sample.ts builds one from the input itself.
import { BadInput } from "../../functions/base/errors.ts";
import type { FormatName } from "../../functions/base/format-names.ts";
import { flagOf } from "../../functions/base/option-parsing.ts";
import type { Options } from "../../functions/base/options.ts";
import { loadFormat } from "../../functions/formats/registry.ts";
import type { Stream } from "../../functions/inputs/survey.ts";
import type { Text } from "../../functions/inputs/text.ts";
import type { Manifest } from "../../functions/results/manifest.ts";
import type { SqlFile } from "../../functions/wiki-graphs/join-size.ts";
import type { PlannedWiki } from "../../functions/wiki-graphs/wiki-graph.ts";
import type { EstimateOptions } from "./options.ts";

export interface Counts {
  pages: number;
  redirects: number;
  links: number;
}

/** A wiki that the step `join` makes a graph of. `bytes` and `memory` are as in the run's plan. */
export interface WikiProfile extends Counts, Pick<PlannedWiki, "name" | "bytes" | "memory"> {
  /** Whether the run is given the wiki's files, a `wiki:` input that lists them, or its stored results. */
  kind: "files" | "listed" | "results";
  files: SqlFile[];
  /** For stored results, the number of packs of each kind. */
  packs?: Record<"titles" | "links", number>;
}

export interface Profile extends Counts {
  format: FormatName;
  /** The input's streams, each with its unpacked size and the number of files that it is read from. */
  streams: (Stream & { textBytes: number; files: number })[];
  /** The texts that are read in place and those that the streams unpack to, each with its decoded size and SQL table. */
  texts: (Text & { textBytes: number; table?: string })[];
  /** How many of the inputs are folders of data files. */
  folders?: number;
  /** Is set if the input is SQL that is joined in memory, or is ranked by item. */
  wikis?: WikiProfile[];
  /** The number of distinct titles: pages, redirects, and link targets that are neither. */
  titles: number;
  /** The mean length of a title. */
  titleBytes: number;
  /** True if all labels are known to be numeric, so that no titles are matched. */
  numbered?: boolean;
  /** Is set if the input is an earlier run's graph. */
  stored?: Manifest;
  /** Where the counts come from, in words that complete "going by …". */
  basis: string;
  warnings: string[];
}

/** The values that are assumed when nothing better is known. */
export const ASSUMED = { compressionRatio: 4.5, wikiTitleBytes: 20, linksPerMissingTitle: 20 };

/** Each table's share of described SQL dumps, about as in English Wikipedia. */
const TABLE_SHARES = { page: 0.2, redirect: 0.02, page_props: 0.03, linktarget: 0.11, pagelinks: 0.64 };

export function scaledCounts({ pages, redirects, links }: Counts, factor: number): Counts {
  return { pages: factor * pages, redirects: factor * redirects, links: factor * links };
}

/** Profiles an earlier run's graph from its manifest. */
export function storedProfile(stored: Manifest): Profile {
  const { format, grid, links } = stored;
  const counts = { pages: grid.size, redirects: 0, links, titles: grid.size, titleBytes: ASSUMED.wikiTitleBytes };
  return { format, streams: [], texts: [], ...counts, stored, basis: "the stored graph", warnings: [] };
}

/** Returns the text of a described file, and the stream that it is unpacked from, if any. */
function describedFile(
  table: string | undefined,
  compression: Stream["compression"],
  size: number,
  textBytes: number,
): Pick<Profile, "streams" | "texts"> {
  const name = table ? `the table ${table}` : "the input";
  const source = { address: name, size, version: "" };
  if (compression === "none" || compression === "bz2") {
    const codec = compression === "bz2" ? "bz2" : "plain";
    return { streams: [], texts: [{ name, where: { source }, size, codec, textBytes, table }] };
  }
  const sqlTable = compression === "gzip" ? table : undefined;
  return {
    streams: [{ name, size, compression, from: { source }, sqlTable, textBytes, files: 1 }],
    texts: [{ name, where: { pack: name, offset: 0 }, size: textBytes, codec: "plain", textBytes, table }],
  };
}

/** Profiles an input that the user describes with `--format`, `--bytes`, `--pages` and `--links`. */
export async function describedProfile(given: EstimateOptions, { format }: Options): Promise<Profile> {
  const { pages, links, bytes: size, compression = "none", redirectPages: redirects = 0 } = given;
  if (pages === undefined || links === undefined || size === undefined || format === "auto") {
    const missingFlags = Object.entries({ format: format === "auto" ? undefined : format, bytes: size, pages, links })
      .filter(([, value]) => value === undefined)
      .map(([name]) => flagOf(name));
    throw new BadInput(
      `there is no input to estimate.\nName one, or describe one by adding ${missingFlags.join(", ")}.`,
    );
  }
  const textBytes = compression === "none" ? size : (given.textBytes ?? Math.round(size * ASSUMED.compressionRatio));
  const files = Object.entries(format === "sql" ? TABLE_SHARES : { "": 1 }).map(([table, share]) =>
    describedFile(table || undefined, compression, Math.round(share * size), Math.round(share * textBytes)),
  );
  const { labelsArePages } = await loadFormat(format);
  return {
    format,
    streams: files.flatMap(({ streams }) => streams),
    texts: files.flatMap(({ texts }) => texts),
    pages,
    redirects,
    links,
    titles: labelsArePages ? pages : pages + redirects + links / ASSUMED.linksPerMissingTitle,
    titleBytes: labelsArePages ? Math.max(1, textBytes / Math.max(links, pages) / 2 - 1) : ASSUMED.wikiTitleBytes,
    basis: "the description",
    warnings: [],
  };
}

/** Replaces a sampled profile's counts with those that the user gave. Its wikis keep their shares of each. */
export function withGivenCounts(profile: Profile, given: EstimateOptions): Profile {
  const { pages = profile.pages, links = profile.links, redirectPages: redirects = profile.redirects } = given;
  const titles = profile.titles + pages - profile.pages + redirects - profile.redirects;
  const wikis = profile.wikis?.map((wiki) => ({
    ...wiki,
    pages: (wiki.pages * pages) / Math.max(1, profile.pages),
    redirects: (wiki.redirects * redirects) / Math.max(1, profile.redirects),
    links: (wiki.links * links) / Math.max(1, profile.links),
  }));
  return { ...profile, pages, links, redirects, titles, wikis };
}
