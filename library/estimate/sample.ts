// Profiles an input from a sample: a few evenly spaced windows of its largest texts, and the beginnings of its largest
// streams. The sample goes through the real format readers, and the counts are scaled up by size.

import { sum } from "../../functions/base/arrays.ts";
import { BadInput } from "../../functions/base/errors.ts";
import { Fault, type FaultRecord } from "../../functions/base/fault.ts";
import type { Options } from "../../functions/base/options.ts";
import { newBz2Trace } from "../../functions/codecs/bz2/index.ts";
import { detectFormat, detectNodeListFormat } from "../../functions/formats/detect.ts";
import type { Format, Head } from "../../functions/formats/format.ts";
import { loadFormat, loadNodeList } from "../../functions/formats/registry.ts";
import { refuseMixedWikis, type SqlLayout } from "../../functions/formats/sql/tables.ts";
import { format as sqlFormat } from "../../functions/formats/sql.ts";
import { isWebAddress } from "../../functions/inputs/address.ts";
import { sortCompanions } from "../../functions/inputs/companions.ts";
import { faultError, faultMessage } from "../../functions/inputs/fault-message.ts";
import { filesOfPart } from "../../functions/inputs/folder.ts";
import { readSplit } from "../../functions/inputs/read-split.ts";
import { readHead } from "../../functions/inputs/read-text.ts";
import { streamSource } from "../../functions/inputs/source.ts";
import { type Input, type Stream, type Survey, survey } from "../../functions/inputs/survey.ts";
import type { Text } from "../../functions/inputs/text.ts";
import { unpack } from "../../functions/inputs/unpack.ts";
import { refuseSeveralWikis } from "../../functions/wiki/same-wiki.ts";
import { sqlFileOf } from "../../functions/wiki-graphs/plan-wikis.ts";
import type { SqlText } from "../../functions/wiki-graphs/wiki-graph.ts";
import type { Profile } from "./profile.ts";
import { SampleCounter } from "./sample-counter.ts";
import type { SamplingStore } from "./sampling-store.ts";

/** How many streams, and how many texts, are sampled at most. */
const MAX_FILES = 6;
/** The number of windows in a single text. When several texts are sampled, each gets fewer. */
const WINDOWS = 16;
const WINDOW_BYTES = 2 ** 19;
/** A window takes the lines that start in it, and mysqldump's are about this long. A shorter one might take none. */
const SQL_WINDOW_BYTES = 2 ** 20;
/** How much of each stream is unpacked. */
const UNPACKED_BYTES = 2 ** 26;

/** A readable text, which may be only the beginning of a longer one. `size` is the estimated size of the whole. */
interface SampleText {
  text: Text;
  size: number;
}

const bytesOf = (some: readonly { size: number }[]): number => sum(some.map(({ size }) => size));

function largest<T extends { size: number }>(all: readonly T[]): T[] {
  return all.toSorted((a, b) => b.size - a.size).slice(0, MAX_FILES);
}

class Sampler {
  readonly counter = new SampleCounter();
  readonly warnings: string[] = [];

  constructor(
    private readonly options: Options,
    private readonly store: SamplingStore,
  ) {}

  /** Unpacks the beginning of a stream, and estimates the full size of its texts from the compression ratio so far. */
  async unpackStart(stream: Stream, key: string): Promise<SampleText[]> {
    const { store } = this;
    const { name, size, compression } = stream;
    let { from } = stream;
    // The stream is read through the sampling store to count its bytes. A `wiki:` input's files already are.
    if ("source" in from && !from.source.address.startsWith("store:")) {
      const { source } = from;
      if (isWebAddress(source.address) && (size === 0 || compression === "zip" || compression === "7z")) {
        throw new BadInput(`${name} cannot be sampled where it is.\nDownload it, or describe it with --bytes.`);
      }
      const address = store.add({ size, chunks: (start, end) => streamSource(source, store, start, end) });
      from = { ...from, source: { ...source, address } };
    }
    const before = store.bytesConsumed;
    const { texts, damage } = await unpack({ ...stream, from }, this.options, store, key, UNPACKED_BYTES);
    this.warnings.push(...damage.map(({ name, fault }) => faultMessage(name, fault)));
    const written = sum(texts.map((text) => text.size));
    const taken = "source" in from ? store.bytesConsumed - before : written;
    const scale = written < UNPACKED_BYTES ? 1 : Math.max(1, size / taken);
    return texts.map((text) => ({
      text: { ...text, listsNodes: stream.listsNodes },
      size: Math.round(text.size * scale),
    }));
  }

  async head(text: Text): Promise<Head> {
    try {
      return await readHead(text, this.store);
    } catch (error) {
      throw error instanceof Fault ? faultError(text.name, error.record) : error;
    }
  }

  /**
   * Parses `count` evenly spaced windows, or all of a short text. Returns the bytes covered, as stored and as decoded.
   */
  async parseWindows(text: Text, format: Format, layout: unknown, count: number): Promise<[number, number]> {
    const bytes = format === sqlFormat && text.codec === "plain" ? SQL_WINDOW_BYTES : WINDOW_BYTES;
    if (text.size <= count * bytes) return this.parseWindow(text, format, layout, 0, text.size);
    if (!("reader" in format)) return this.parseStart(text, format, layout, count * bytes);
    const read: [number, number][] = [];
    for (let window = 0; window < count; window++) {
      const start = Math.floor(((window + 0.5) * text.size) / count - bytes / 2);
      read.push(await this.parseWindow(text, format, layout, start, start + bytes));
    }
    return [sum(read.map(([stored]) => stored)), sum(read.map(([, decoded]) => decoded))];
  }

  /** Samples a format that cannot be read from any byte. A part of a binary format is read whole, however long. */
  private async parseStart(text: Text, format: Format, layout: unknown, bytes: number): Promise<[number, number]> {
    if ("readWhole" in format)
      return this.parseWindow({ ...text, size: bytes, truncated: true }, format, layout, 0, bytes);
    const [, partBytes] = await this.parseWindow(text, format, layout, 0, bytes);
    return [partBytes, partBytes];
  }

  private async parseWindow(
    text: Text,
    format: Format,
    layout: unknown,
    start: number,
    end: number,
  ): Promise<[number, number]> {
    // A fault is not reported if the sample itself may have caused it, by truncating the text or by starting at a
    // wrongly guessed record boundary.
    const onDamage = (fault: FaultRecord): true => {
      if (!text.truncated && (start === 0 || !format.guessesStarts))
        this.warnings.push(faultMessage(text.name, fault, text));
      return true;
    };
    const trace = newBz2Trace();
    const context = { layout, options: this.options, graph: this.counter, onDamage, note: () => {}, tally: () => {} };
    const { fault, decodedBytes: decoded } = await readSplit(
      format,
      { text, start, end, skip: 0, trace },
      this.store,
      context,
    );
    if (fault) onDamage(fault);
    if (text.codec === "plain") return [end - start, decoded];
    // A bz2 window decodes whole blocks, which reach past its end. The trace gives their positions in bits.
    const to = typeof trace.to === "number" ? trace.to / 8 : trace.to === "file end" ? text.size : end;
    return [trace.from === undefined ? 0 : to - trace.from / 8, decoded];
  }
}

async function countFiles({ from }: Stream, store: SamplingStore): Promise<number> {
  let files = 0;
  if ("pages" in from) for await (const _ of filesOfPart(from.pages, store)) files++;
  return Math.max(1, files);
}

/** Refuses sampled files of several wikis, as the run would. */
function requireOneWiki(name: string, format: Format, heads: readonly Head[], layouts: readonly unknown[]): void {
  if (format === sqlFormat) {
    const databases = (layouts as (SqlLayout | undefined)[]).flatMap((layout) => layout?.database ?? []);
    refuseMixedWikis(name, databases);
  }
  refuseSeveralWikis(
    layouts.flatMap((layout, index) => {
      const site = layout === undefined ? undefined : format.site?.(layout);
      return site ? [{ file: heads[index].name, site }] : [];
    }),
  );
}

/** Surveys and samples the inputs. `store` receives the unpacked samples, and `nodes` is the address of `--nodes`. */
export async function sampledProfile(
  inputs: Input[],
  options: Options,
  store: SamplingStore,
  nodes?: string,
  contact?: string,
): Promise<Profile> {
  const found = await survey(inputs, options, store, nodes, contact);
  return profileOfSurvey(found, inputs[0].name, options, store);
}

/** Estimates how many pages the lists of nodes have, from the largest of them. */
async function listedPages(lists: SampleText[], options: Options, store: SamplingStore): Promise<number> {
  if (lists.length === 0) return 0;
  const sampler = new Sampler(options, store);
  const [{ text }] = largest(lists);
  const head = await sampler.head(text);
  const format = await loadNodeList(await detectNodeListFormat(head));
  const [stored] = await sampler.parseWindows(text, format, await format.prepare(head, options, () => {}), 2);
  return Math.round((sampler.counter.dictionary.size * bytesOf(lists)) / Math.max(1, stored));
}

/** Samples the files that a survey has found. `name` stands for them in messages. */
export async function profileOfSurvey(
  found: Pick<Survey, "texts" | "streams">,
  name: string,
  options: Options,
  store: SamplingStore,
): Promise<Profile> {
  const sampler = new Sampler(options, store);
  const opened = new Map<Stream, SampleText[]>();
  for (const stream of largest(found.streams))
    opened.set(stream, await sampler.unpackStart(stream, `sample/${opened.size}`));
  const compressionRatio = bytesOf([...opened.values()].flat()) / Math.max(1, bytesOf([...opened.keys()]));

  const streams: Profile["streams"] = [];
  const all: SampleText[] = found.texts.map((text) => ({ text, size: text.size }));
  const unopened: Text[] = [];
  for (const stream of found.streams) {
    const samples = opened.get(stream);
    const textBytes = samples ? bytesOf(samples) : Math.round(stream.size * compressionRatio);
    streams.push({ ...stream, textBytes, files: await countFiles(stream, store) });
    if (samples) all.push(...samples);
    else if (!stream.listsNodes)
      unopened.push({ name: stream.name, where: { pack: "", offset: 0 }, size: textBytes, codec: "plain" });
  }

  const files = await sortCompanions(
    all.map(({ text }) => text),
    store,
  );
  const sizes = new Map(all.map(({ text, size }) => [text.where, size]));
  const [readable, lists] = [files.links, files.nodes].map((some) =>
    some.map((text) => ({ text, size: sizes.get(text.where) ?? text.size })),
  );

  const { counter } = sampler;
  const chosen = largest(readable);
  const noPagesError = new BadInput(`the sample of ${name} holds no page.\nCheck that it is the right input.`);
  if (chosen.length === 0) throw noPagesError;
  const heads: Head[] = [];
  for (const { text } of chosen) heads.push(await sampler.head(text));
  const formatName = options.format === "auto" ? await detectFormat(heads, options) : options.format;
  const format = await loadFormat(formatName);

  const counts = (): number[] => [counter.pages, counter.redirects, counter.links];
  let totals = [0, 0, 0];
  let sampled = 0;
  const texts: Profile["texts"] = [];
  const layouts = await Promise.all(heads.map((head) => format.prepare(head, options, () => {})));
  if (!options.byItem) requireOneWiki(name, format, heads, layouts);
  for (const [index, { text, size }] of chosen.entries()) {
    const layout = layouts[index];
    if (layout === undefined) continue;
    const before = counts();
    const [stored, decoded] = await sampler.parseWindows(
      text,
      format,
      layout,
      Math.ceil(WINDOWS / Math.sqrt(chosen.length)),
    );
    const scale = size / Math.max(1, stored);
    totals = counts().map((count, kind) => totals[kind] + (count - before[kind]) * scale);
    sampled += stored;
    const table = formatName === "sql" ? sqlFileOf({ name, text, layout } as SqlText).table : undefined;
    texts.push({ ...text, size, textBytes: decoded * scale, table });
  }
  const seen = counter.dictionary.size;
  if (seen === 0) throw noPagesError;

  // The texts that were not sampled are assumed to resemble those that were.
  const chosenBytes = bytesOf(texts);
  const decodedPerStored = sum(texts.map(({ textBytes }) => textBytes)) / chosenBytes;
  const others = readable.filter((sample) => !chosen.includes(sample)).map(({ text, size }) => ({ ...text, size }));
  for (const text of [...others, ...unopened]) {
    texts.push({ ...text, textBytes: text.size * (text.codec === "bz2" ? decodedPerStored : 1) });
  }
  const [pages, redirects, links] = totals.map((total) => Math.round((total * bytesOf(texts)) / chosenBytes));
  const decodedBytes = sum(texts.map(({ textBytes }) => textBytes));
  const fraction = Math.min(1, sampled / bytesOf(texts));
  const listed = await listedPages(lists, options, store);
  const titles = Math.round(Math.max(pages + redirects, counter.estimateTitles(fraction), listed));
  texts.push(...lists.map(({ text, size }) => ({ ...text, size, textBytes: size })));
  return {
    format: formatName,
    streams,
    texts,
    pages: format.labelsArePages ? titles : Math.max(1, pages),
    redirects,
    // A graph file lists its nodes first, so its start may have no links.
    links:
      "readWhole" in format && fraction < 1 ? Math.max(links, Math.round(decodedBytes / format.bytesPerLink)) : links,
    titles,
    numbered: counter.numbered && lists.length === 0,
    titleBytes: counter.dictionary.titles.bytes.length / seen,
    basis: fraction === 1 ? "all of the input" : `a sample of ${Number((100 * fraction).toPrecision(2))}% of the input`,
    warnings: [...new Set(sampler.warnings)].slice(0, MAX_FILES),
  };
}
