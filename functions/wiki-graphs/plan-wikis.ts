// Sorts the inputs into wikis, and the wikis into the batches that the tasks of `join` take.
import { basename } from "node:path";
import { sum } from "../base/arrays.ts";
import { BadInput } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import type { Options } from "../base/options.ts";
import { groupDigits } from "../base/wording.ts";
import type { ListedWiki } from "../dumps/wiki-list.ts";
import { dumpDateOf, guessDatabase, parseDumpName } from "../formats/sql/file-names.ts";
import type { Input } from "../inputs/survey.ts";
import type { Manifest } from "../results/manifest.ts";
import { joinBytes, type SqlFile } from "./join-size.ts";
import type { PlannedWiki, SqlText } from "./wiki-graph.ts";

/** A batch ends once it has this many bytes of input, or this many wikis. A tiny wiki takes milliseconds. */
const MAX_BATCH_BYTES = 64 * 2 ** 20;
const MAX_BATCH_WIKIS = 32;
/** Batches are made smaller where that gives up to this many, so that all threads have work. */
const WANTED_BATCHES = 16;
const MIN_BATCH_BYTES = 2 ** 20;
/** The share of a wiki's gzip that is in the tables with titles, as in English Wikipedia. */
const TITLE_TABLES = { page: 0.21, linktarget: 0.12, redirect: 0.02 };
/** A stored page's title, redirects and items take about this much memory while they are converted. */
const BYTES_PER_STORED_PAGE = 250;

export function sqlFileOf({ text, layout }: SqlText): SqlFile {
  return { size: text.size, codec: text.codec, table: layout.several ? "" : (layout.tables[0] ?? "") };
}

function flagsOf({ namespaces, redirects }: Options): string {
  const listed = namespaces === "all" ? namespaces : [...new Set(namespaces)].sort((a, b) => a - b);
  return `--namespaces ${listed} --redirects ${redirects}`;
}

export function wikiOfTexts(name: string, texts: SqlText[], options: Options): PlannedWiki {
  return {
    name,
    date: dumpDateOf(texts.map((text) => text.name)),
    bytes: sum(texts.map(({ text }) => text.size)),
    memory: joinBytes(texts.map(sqlFileOf), options),
    builtWith: flagsOf(options),
    source: { texts },
  };
}

/** Groups SQL texts by their database. A text that names none goes by its file's name, or with the only named wiki. */
export function groupByDatabase(texts: readonly SqlText[]): Map<string, SqlText[]> {
  const named = new Set(texts.flatMap(({ layout }) => layout.database ?? []));
  const groups = new Map<string, SqlText[]>();
  for (const text of texts) {
    const name = text.layout.database ?? guessDatabase(text.name) ?? (named.size === 1 ? [...named][0] : "wiki");
    groups.set(name, [...(groups.get(name) ?? []), text]);
  }
  return groups;
}

/** Returns a note if the files' names give one wiki's tables different dates. */
export function noteMixedDates(texts: readonly SqlText[]): string[] {
  const [first, ...others] = texts.flatMap(({ name }) => {
    const date = parseDumpName(name)?.date;
    return date ? [{ name, date }] : [];
  });
  const other = others.find(({ date }) => date !== first.date);
  if (!other) return [];
  return [
    `${first.name} and ${other.name} are of different dates, so links may be missing or lead to the wrong pages; take all of a wiki's tables from one dump`,
  ];
}

export function wikiOfListing({ name, date, bytes, files, graphKey }: ListedWiki, options: Options): PlannedWiki {
  const tables = Object.entries(TITLE_TABLES).map(
    ([table, share]): SqlFile => ({ table, size: share * bytes, codec: "gzip" }),
  );
  return {
    name,
    date,
    bytes,
    memory: joinBytes(tables, options),
    builtWith: flagsOf(options),
    source: { files, graphKey },
  };
}

/** Older results do not record their wiki, which then goes by the names of their inputs, or of their folder. */
export function wikiOfResults(results: Input, manifest: Manifest): PlannedWiki {
  const inputs = manifest.inputs.map(({ name }) => name);
  const [fromInputs] = inputs.flatMap((name) => parseDumpName(name)?.database ?? []);
  return {
    name: manifest.site?.name ?? fromInputs ?? basename(results.name),
    date: manifest.dumpDate ?? dumpDateOf(inputs),
    bytes: 4 * manifest.links,
    memory: joinBytes([], manifest.options) + BYTES_PER_STORED_PAGE * manifest.grid.size,
    builtWith: flagsOf(manifest.options),
    source: { results, manifest },
  };
}

function refuseRepeats(wikis: readonly PlannedWiki[], inputs: string): void {
  const seen = new Set<string>();
  for (const { name } of wikis) {
    if (seen.has(name)) throw new BadInput(`${inputs}: the input has the wiki ${name} twice.\nGive each wiki once.`);
    seen.add(name);
  }
}

/** A link's weight compares the wikis, so their graphs must have been made by the same rules. */
function refuseMixedOptions([first, ...others]: readonly PlannedWiki[], inputs: string): void {
  const other = others.find(({ builtWith }) => builtWith !== first.builtWith);
  if (!other) return;
  throw new BadInput(
    `${inputs}: the graph of ${first.name} has ${first.builtWith}, and that of ${other.name} has ${other.builtWith}.\n` +
      "Results keep the options that they were made with. Give all wikis the same, or rank the dumps themselves.",
  );
}

/** The largest wikis come first, so that no thread is left with a long one at the end. */
export function batchWikis(wikis: readonly PlannedWiki[], inputs: string): PlannedWiki[][] {
  if (wikis.length > LIMITS.wikis) {
    throw new BadInput(
      `${inputs}: the input has ${groupDigits(wikis.length)} wikis, and the limit is ${groupDigits(LIMITS.wikis)}.\nLeave some out.`,
    );
  }
  refuseRepeats(wikis, inputs);
  refuseMixedOptions(wikis, inputs);
  const total = sum(wikis.map(({ bytes }) => bytes));
  const limit = Math.min(MAX_BATCH_BYTES, Math.max(MIN_BATCH_BYTES, total / WANTED_BATCHES));
  const batches: PlannedWiki[][] = [];
  let bytes = Infinity;
  for (const wiki of wikis.toSorted((a, b) => b.bytes - a.bytes)) {
    if (bytes >= limit || batches[batches.length - 1].length === MAX_BATCH_WIKIS) {
      batches.push([]);
      bytes = 0;
    }
    batches[batches.length - 1].push(wiki);
    bytes += wiki.bytes;
  }
  return batches;
}
