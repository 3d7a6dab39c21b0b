// Profiles wikis whose SQL tables are joined in memory, and decides as the steps `survey` and `plan` do whether one
// wiki's are.
import { sum, upTo } from "../../functions/base/arrays.ts";
import type { Options } from "../../functions/base/options.ts";
import { leavesSqlInPlace } from "../../functions/pipeline/sql-in-place.ts";
import { joinBytes, joinsInMemory, type SqlFile } from "../../functions/wiki-graphs/join-size.ts";
import { ASSUMED, type Counts, type Profile, scaledCounts, type WikiProfile } from "./profile.ts";

/** For each article, English Wikipedia has about this much gzip, and this many redirects and links between articles. */
const PER_ARTICLE = { bytes: 1600, redirects: 1.6, links: 90 };

/** The share of the other wikis' articles that are assumed to add an item to those of the largest wiki. */
const NEW_ITEMS = 0.5;

/** With this exponent of Zipf's law, the largest of 367 wikis has 22% of the bytes, about as English Wikipedia has. */
const SIZE_EXPONENT = 1.15;

/** Returns the counts of a wiki that has so many bytes of gzip, and English Wikipedia's proportions. */
export function countsOfSize(bytes: number): Counts {
  return scaledCounts({ ...PER_ARTICLE, pages: 1 }, bytes / PER_ARTICLE.bytes);
}

/** Returns the counts of the wikis' graph by item. A link is counted once for each wiki that has it. */
export function countsByItem(wikis: readonly Counts[]): Counts {
  const largest = Math.max(...wikis.map(({ pages }) => pages));
  return {
    pages: Math.max(1, Math.round(largest + NEW_ITEMS * (sum(wikis.map(({ pages }) => pages)) - largest))),
    redirects: Math.round(sum(wikis.map(({ redirects }) => redirects))),
    links: Math.round(sum(wikis.map(({ links }) => links))),
  };
}

/** Returns a wiki whose files the run is given, and which are therefore surveyed before the join. */
export function wikiOfFiles(name: string, files: SqlFile[], counts: Counts, options: Options): WikiProfile {
  const { pages, redirects, links } = counts;
  const bytes = sum(files.map(({ size }) => size));
  return { name, kind: "files", files, bytes, memory: joinBytes(files, options), pages, redirects, links };
}

/** Returns a profile of SQL dumps with the gzip streams as texts, which no task unpacks. */
export function withGzipInPlace(profile: Profile): Profile {
  const inPlace = profile.streams.flatMap(({ name, size, from, sqlTable, textBytes }): Profile["texts"] =>
    sqlTable !== undefined && "source" in from
      ? [{ name, size, where: { source: from.source }, codec: "gzip", table: sqlTable, textBytes }]
      : [],
  );
  return {
    ...profile,
    streams: profile.streams.filter(({ sqlTable }) => sqlTable === undefined),
    texts: [...profile.texts.filter((text) => !inPlace.some(({ name }) => name === text.name)), ...inPlace],
  };
}

export function sqlFilesOf(texts: readonly (Omit<SqlFile, "table"> & { table?: string })[]): SqlFile[] {
  return texts.map(({ size, codec, table = "" }) => ({ size, codec, table }));
}

/** Returns the profile of one wiki's SQL dumps as they would be joined in `memory` bytes: there, or in partitions. */
export function withJoinChosen(profile: Profile, options: Options, memory: number): Profile {
  // A sampled stream is among the texts too, with its unpacked size. `survey` sees only the files that were given.
  const given = { streams: profile.streams, texts: profile.texts.filter(({ where }) => "source" in where) };
  const joined = leavesSqlInPlace(given, options, { memory, onStack: true }) ? withGzipInPlace(profile) : profile;
  // Unless it gets gzip files, `plan` decides again by the texts.
  const files = sqlFilesOf(joined.texts);
  if (!files.some(({ codec }) => codec === "gzip") && !joinsInMemory(files, options, memory)) return profile;
  const wiki = wikiOfFiles("the wiki", files, profile, options);
  return { ...joined, wikis: [wiki], titleBytes: ASSUMED.wikiTitleBytes };
}

/** Divides described SQL dumps among `count` wikis, of which the first is the largest. */
export function withDescribedWikis(profile: Profile, count: number, options: Options): Profile {
  const weights = upTo(count).map((index) => (index + 1) ** -SIZE_EXPONENT);
  const shares = weights.map((weight) => weight / sum(weights));
  const articles = profile.pages / (shares[0] + NEW_ITEMS * (1 - shares[0]));
  const whole = withGzipInPlace(profile);
  const parts = <File extends { size: number; textBytes: number }>(files: File[], share: number): File[] =>
    files.map((file) => ({ ...file, size: Math.round(share * file.size), textBytes: share * file.textBytes }));
  return {
    ...whole,
    streams: shares.flatMap((share) => parts(whole.streams, share)),
    texts: shares.flatMap((share) => parts(whole.texts, share)),
    wikis: shares.map((share, index) =>
      wikiOfFiles(
        `wiki ${index + 1}`,
        sqlFilesOf(parts(whole.texts, share)),
        scaledCounts({ ...profile, pages: articles }, share),
        options,
      ),
    ),
  };
}
