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
import type { EstimateOptions } from "./options.ts";

export interface Profile {
  format: FormatName;
  /** The input's streams, each with its unpacked size and the number of files that it is read from. */
  streams: (Stream & { textBytes: number; files: number })[];
  /** The texts that are read in place and those that the streams unpack to, each with its decoded size. */
  texts: (Text & { textBytes: number })[];
  pages: number;
  redirects: number;
  links: number;
  /** The number of distinct titles: pages, redirects, and link targets that are neither. */
  titles: number;
  /** The mean length of a title. */
  titleBytes: number;
  /** Is set if the input is an earlier run's graph. */
  stored?: Manifest;
  /** Where the counts come from, in words that complete "going by …". */
  basis: string;
  warnings: string[];
}

/** The values that are assumed when nothing better is known. */
const ASSUMED = { compressionRatio: 4.5, wikiTitleBytes: 20, linksPerMissingTitle: 20 };

/** Profiles an earlier run's graph from its manifest. */
export function storedProfile(stored: Manifest): Profile {
  const { format, grid, links } = stored;
  const counts = { pages: grid.size, redirects: 0, links, titles: grid.size, titleBytes: ASSUMED.wikiTitleBytes };
  return { format, streams: [], texts: [], ...counts, stored, basis: "the stored graph", warnings: [] };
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
  const name = "the input";
  const source = { address: name, size, version: "" };
  const textBytes = compression === "none" ? size : (given.textBytes ?? Math.round(size * ASSUMED.compressionRatio));
  const inPlace = compression === "none" || compression === "bz2";
  const { labelsArePages } = await loadFormat(format);
  return {
    format,
    streams: inPlace ? [] : [{ name, size, compression, from: { source }, textBytes, files: 1 }],
    texts: [
      inPlace
        ? { name, where: { source }, size, codec: compression === "bz2" ? "bz2" : "plain", textBytes }
        : { name, where: { pack: name, offset: 0 }, size: textBytes, codec: "plain", textBytes },
    ],
    pages,
    redirects,
    links,
    titles: labelsArePages ? pages : pages + redirects + links / ASSUMED.linksPerMissingTitle,
    titleBytes: labelsArePages ? Math.max(1, textBytes / Math.max(links, pages) / 2 - 1) : ASSUMED.wikiTitleBytes,
    basis: "the description",
    warnings: [],
  };
}

/** Replaces a sampled profile's counts with those that the user gave. */
export function withGivenCounts(profile: Profile, given: EstimateOptions): Profile {
  const { pages = profile.pages, links = profile.links, redirectPages: redirects = profile.redirects } = given;
  const titles = profile.titles + pages - profile.pages + redirects - profile.redirects;
  return { ...profile, pages, links, redirects, titles };
}
