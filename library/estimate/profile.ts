// What an estimate knows of an input, and how it knows that of one that is only described.
import { BadInput } from "../../functions/base/errors.ts";
import type { FormatName } from "../../functions/base/format-names.ts";
import { flagOf, type Options } from "../../functions/base/options.ts";
import { loadFormat } from "../../functions/formats/registry.ts";
import type { Stream } from "../../functions/inputs/survey.ts";
import type { Text } from "../../functions/inputs/text.ts";
import type { Manifest } from "../../functions/results/manifest.ts";
import type { EstimateOptions } from "./options.ts";

export interface Profile {
  format: FormatName;
  /** Each with what it unpacks to, and how many files it is read from. */
  streams: (Stream & { textBytes: number; files: number })[];
  /** Those that lie in the input, and those that come out of its streams. */
  texts: (Text & { textBytes: number })[];
  pages: number;
  redirects: number;
  links: number;
  /** Distinct titles: of pages, of redirects, and of links' targets that are neither. */
  titles: number;
  /** Of one title. */
  titleBytes: number;
  /** The input is an earlier run's graph. */
  stored?: Manifest;
  /** What the counts rest on. */
  basis: string;
  warnings: string[];
}

/** Where nothing says otherwise. */
const USUAL = { packing: 4.5, wikiTitleBytes: 20, linksForAMissingTitle: 20 };

export function storedProfile(stored: Manifest): Profile {
  const { format, grid, links } = stored;
  const counts = { pages: grid.size, redirects: 0, links, titles: grid.size, titleBytes: USUAL.wikiTitleBytes };
  return { format, streams: [], texts: [], ...counts, stored, basis: "the stored graph", warnings: [] };
}

export async function describedProfile(given: EstimateOptions, { format }: Options): Promise<Profile> {
  const { pages, links, bytes: size, compression = "none", redirectPages: redirects = 0 } = given;
  if (pages === undefined || links === undefined || size === undefined || format === "auto") {
    const lacking = Object.entries({ format: format === "auto" ? undefined : format, bytes: size, pages, links })
      .filter(([, value]) => value === undefined)
      .map(([name]) => flagOf(name));
    throw new BadInput(`there is no input to estimate.\nName one, or describe one by adding ${lacking.join(", ")}.`);
  }
  const name = "the input";
  const source = { address: name, size, version: "" };
  const textBytes = compression === "none" ? size : (given.textBytes ?? Math.round(size * USUAL.packing));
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
    titles: labelsArePages ? pages : pages + redirects + links / USUAL.linksForAMissingTitle,
    titleBytes: labelsArePages ? Math.max(1, textBytes / Math.max(links, pages) / 2 - 1) : USUAL.wikiTitleBytes,
    basis: "the description",
    warnings: [],
  };
}

/** A sample's profile, with the counts that the user knows better. */
export function corrected(profile: Profile, given: EstimateOptions): Profile {
  const { pages = profile.pages, links = profile.links, redirectPages: redirects = profile.redirects } = given;
  const titles = profile.titles + pages - profile.pages + redirects - profile.redirects;
  return { ...profile, pages, links, redirects, titles };
}
