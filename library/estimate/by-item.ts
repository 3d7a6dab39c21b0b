// Profiles the inputs of a ranking by item. Only the largest wiki is sampled, and the others are assumed to be like it,
// byte for byte. The wikis of `wiki:all` are not sampled at all.
import { sum } from "../../functions/base/arrays.ts";
import { BadInput } from "../../functions/base/errors.ts";
import type { Options } from "../../functions/base/options.ts";
import type { MirrorSettings } from "../../functions/dumps/mirror.ts";
import { isAllWikipedias } from "../../functions/dumps/wiki-input.ts";
import { guessDatabase } from "../../functions/formats/sql/file-names.ts";
import { format as sqlFormat } from "../../functions/formats/sql.ts";
import { prepareTexts } from "../../functions/inputs/prepare-texts.ts";
import { withSqlInPlace } from "../../functions/inputs/sql-gzip.ts";
import { type Survey, survey } from "../../functions/inputs/survey.ts";
import type { SortedInputs } from "../../functions/pipeline/wiki-inputs.ts";
import { firstWarnings, leaveOut } from "../../functions/wiki-graphs/leave-out.ts";
import { groupByDatabase, sqlFileOf, wikiOfListing } from "../../functions/wiki-graphs/plan-wikis.ts";
import type { PlannedWiki, SqlText } from "../../functions/wiki-graphs/wiki-graph.ts";
import { ASSUMED, type Counts, type Profile, scaledCounts, type WikiProfile } from "./profile.ts";
import { profileOfSurvey } from "./sample.ts";
import type { SamplingStore } from "./sampling-store.ts";
import { countsByItem, countsOfSize, sqlFilesOf, wikiOfFiles } from "./sql.ts";
import { type RemoteWiki, remoteWikis } from "./wiki.ts";

/** The size of SQL as gzip, relative to its size as text. */
const GZIP_SHARE = 0.3;

/** One wiki's dumps, of which `found` is what the survey found. `texts` and `streams` are how a run takes them. */
interface LocalWiki {
  name: string;
  /** The size of the files, with plain text counted as if it were gzip, so that wikis in different forms compare. */
  bytes: number;
  found: Pick<Survey, "texts" | "streams">;
  texts: SqlText[];
  streams: Survey["streams"];
}

/** Groups the files by their wikis. A stream that must be unpacked goes by its name, as one wiki's. */
async function localWikis(
  found: Survey,
  options: Options,
  store: SamplingStore,
  warnings: string[],
): Promise<LocalWiki[]> {
  const inPlace = withSqlInPlace(found);
  const prepared =
    inPlace.texts.length > 0 ? await prepareTexts(inPlace.texts, found.inputs[0].name, options, store) : undefined;
  const groups = groupByDatabase((prepared?.texts ?? []) as SqlText[]);
  const databaseOf = ({ name }: { name: string }): string => guessDatabase(name) ?? name;
  const wikis: LocalWiki[] = [];
  for (const name of new Set([...groups.keys(), ...inPlace.streams.map(databaseOf)])) {
    const texts = groups.get(name) ?? [];
    const streams = inPlace.streams.filter((stream) => databaseOf(stream) === name);
    const names = new Set([...texts, ...streams].map((file) => file.name));
    const own = {
      texts: found.texts.filter((text) => names.has(text.name)),
      streams: found.streams.filter((stream) => names.has(stream.name)),
    };
    try {
      if (inPlace.streams.length === 0) sqlFormat.reconcile?.(texts, options);
      wikis.push({
        name,
        bytes: sum([
          ...own.texts.map(({ size, codec }) => (codec === "plain" ? GZIP_SHARE * size : size)),
          ...own.streams.map(({ size }) => size),
        ]),
        found: own,
        texts,
        streams,
      });
    } catch (error) {
      warnings.push(leaveOut(name, error, options));
    }
  }
  return wikis;
}

function listedWiki({ name, date, bytes, files }: RemoteWiki, counts: Counts, options: Options): WikiProfile {
  const { memory } = wikiOfListing({ name, date, bytes, files, graphKey: "" }, options);
  return {
    name,
    kind: "listed",
    bytes,
    memory,
    files: sqlFilesOf(files.map(({ size }) => ({ size, codec: "gzip" }))),
    ...counts,
  };
}

function storedWikis({ name, bytes, memory, source }: PlannedWiki): WikiProfile[] {
  if (!("manifest" in source)) return [];
  const { grid, links, pageStarts } = source.manifest;
  // A manifest does not count the redirects.
  const counts = { pages: grid.size, redirects: 0, links };
  const packs = { titles: pageStarts.length - 1, links: grid.bands };
  return [{ name, kind: "results", bytes, memory, files: [], packs, ...counts }];
}

/** `addresses` are the `wiki:` inputs, and `sorted` holds the others. */
export async function profileByItem(
  addresses: readonly string[],
  sorted: SortedInputs,
  options: Options,
  settings: MirrorSettings,
  store: SamplingStore,
): Promise<Profile> {
  const warnings: string[] = [];
  const remote = await remoteWikis(addresses, options, settings, store, warnings);
  const files = await survey(sorted.data, options, store, undefined, settings.contact);
  const local = await localWikis(files, options, store, warnings);

  const [largest] = addresses.some(isAllWikipedias) ? [] : [...local, ...remote].sort((a, b) => b.bytes - a.bytes);
  const found = largest && ("found" in largest ? largest.found : await survey(largest.files, options, store));
  const sample = found && (await profileOfSurvey(found, largest.name, options, store));
  if (sample && sample.format !== "sql") {
    throw new BadInput(
      `${largest.name} is in the format ${sample.format}, which does not give Wikidata items.\nLeave --by-item out.`,
    );
  }
  const countsOf = ({ bytes }: { bytes: number }): Counts =>
    sample ? scaledCounts(sample, bytes / largest.bytes) : countsOfSize(bytes);
  const sampledStreams = sample?.streams.length ? sample.streams : [{ size: 1, textBytes: ASSUMED.compressionRatio }];
  const ratio = sum(sampledStreams.map(({ textBytes }) => textBytes)) / sum(sampledStreams.map(({ size }) => size));

  const profile: Pick<Profile, "streams" | "texts"> = { streams: [], texts: [] };
  const wikis = [
    ...sorted.wikis.flatMap(storedWikis),
    ...remote.map((wiki) => listedWiki(wiki, countsOf(wiki), options)),
  ];
  for (const wiki of local) {
    const streams = wiki.streams.map((stream) => ({ ...stream, textBytes: Math.round(ratio * stream.size), files: 1 }));
    const texts: Profile["texts"] = [
      ...wiki.texts.map((sql) => ({
        ...sql.text,
        ...sqlFileOf(sql),
        textBytes: sql.text.size * (sql.text.codec === "plain" ? 1 : ratio),
      })),
      ...streams.map(({ name, textBytes }) => ({
        name,
        where: { pack: name, offset: 0 },
        size: textBytes,
        codec: "plain" as const,
        textBytes,
      })),
    ];
    profile.streams.push(...streams);
    profile.texts.push(...texts);
    wikis.push(wikiOfFiles(wiki.name, sqlFilesOf(texts), countsOf(wiki), options));
  }
  if (wikis.length === 0)
    throw new BadInput(
      [...firstWarnings(warnings), "no wiki is left to rank.\nCheck that it is the right input."].join("\n"),
    );

  const counts = countsByItem(wikis);
  const unsampled =
    local.length + remote.length > 0 ? "the files' sizes and English Wikipedia's proportions" : "the stored graphs";
  return {
    format: "sql",
    ...profile,
    wikis,
    ...counts,
    titles: counts.pages + counts.redirects,
    titleBytes: ASSUMED.wikiTitleBytes,
    basis: sample
      ? sample.basis.replace("the input", largest.name) + (wikis.length > 1 ? ", and the other wikis' sizes" : "")
      : unsampled,
    warnings: [...warnings, ...(sample?.warnings ?? [])],
  };
}
