// Profiles an input from a few windows of its largest texts, and from the starts of its largest streams.

import { sum } from "../../functions/base/arrays.ts";
import { BadInput } from "../../functions/base/errors.ts";
import { Fault } from "../../functions/base/fault.ts";
import type { Options } from "../../functions/base/options.ts";
import { newBz2Trace } from "../../functions/codecs/bz2/index.ts";
import type { Piece } from "../../functions/codecs/piece.ts";
import { detectFormat } from "../../functions/formats/detect.ts";
import type { Format, Head } from "../../functions/formats/format.ts";
import { loadFormat } from "../../functions/formats/registry.ts";
import { faultError, faultMessage } from "../../functions/inputs/fault-message.ts";
import { Feeder } from "../../functions/inputs/feed.ts";
import { filesOfPart } from "../../functions/inputs/folder.ts";
import { readHead, readText } from "../../functions/inputs/read.ts";
import { isWebAddress, streamSource } from "../../functions/inputs/source.ts";
import { type Input, type Stream, survey } from "../../functions/inputs/survey.ts";
import type { Text } from "../../functions/inputs/text.ts";
import { unpack } from "../../functions/inputs/unpack.ts";
import type { Profile } from "./profile.ts";
import { SampleCounter } from "./sample-counter.ts";
import type { SamplingStore } from "./sampling-store.ts";

const MOST_FILES = 6;
const WINDOWS = 16;
const WINDOW_BYTES = 2 ** 19;
const UNPACKED_BYTES = 2 ** 26;

/** A text that can be read, and the size of the one that it is the start of. */
interface Specimen {
  text: Text;
  size: number;
}

function largest<T extends { size: number }>(all: readonly T[]): T[] {
  return all.toSorted((a, b) => b.size - a.size).slice(0, MOST_FILES);
}

class Sampler {
  readonly census = new SampleCounter();
  readonly warnings: string[] = [];

  constructor(
    private readonly options: Options,
    private readonly store: SamplingStore,
  ) {}

  async unpacked(stream: Stream, key: string): Promise<Specimen[]> {
    const { store } = this;
    const { name, size, compression } = stream;
    let { from } = stream;
    // A wiki's files are read through the tap already.
    if ("source" in from && !from.source.address.startsWith("store:")) {
      const { source } = from;
      if (isWebAddress(source.address) && (size === 0 || compression === "zip" || compression === "7z")) {
        throw new BadInput(`${name} cannot be sampled where it is.\nDownload it, or describe it with --bytes.`);
      }
      const address = store.add({ size, chunks: (start, end) => streamSource(source, store, start, end) });
      from = { ...from, source: { ...source, address } };
    }
    const before = store.taken;
    const { texts, damage } = await unpack({ ...stream, from }, this.options, store, key, UNPACKED_BYTES);
    this.warnings.push(...damage.map(({ name, fault }) => faultMessage(name, fault)));
    const written = sum(texts.map((text) => text.size));
    const taken = "source" in from ? store.taken - before : written;
    const scale = written < UNPACKED_BYTES ? 1 : Math.max(1, size / taken);
    return texts.map((text) => ({ text, size: Math.round(text.size * scale) }));
  }

  async head(text: Text): Promise<Head> {
    try {
      return await readHead(text, this.store);
    } catch (error) {
      throw error instanceof Fault ? faultError(text.name, error.record) : error;
    }
  }

  /** Reads evenly spread windows, or all of a short text. Returns how many bytes that was, stored and decoded. */
  async windows(text: Text, format: Format, layout: unknown, count: number): Promise<[number, number]> {
    if (text.size <= count * WINDOW_BYTES) return this.window(text, format, layout, 0, text.size);
    const read: [number, number][] = [];
    for (let window = 0; window < count; window++) {
      const start = Math.floor(((window + 0.5) * text.size) / count - WINDOW_BYTES / 2);
      read.push(await this.window(text, format, layout, start, start + WINDOW_BYTES));
    }
    return [sum(read.map(([stored]) => stored)), sum(read.map(([, decoded]) => decoded))];
  }

  private async window(
    text: Text,
    format: Format,
    layout: unknown,
    start: number,
    end: number,
  ): Promise<[number, number]> {
    const first = start === 0;
    // A text that the sample has cut off ends badly, and a guessed start may be wrong: neither is the input's fault.
    const damage = (fault: Fault): void => {
      if (!text.truncated && (first || !format.guessesStarts))
        this.warnings.push(faultMessage(text.name, feeder.placed(fault).record, text));
    };
    const quiet = { note: () => {}, tally: () => {} };
    const reader = await format.reader({
      layout,
      options: this.options,
      graph: this.census,
      first,
      aligned: first,
      damage,
      ...quiet,
    });
    const feeder: Feeder = new Feeder(reader, { first, truncated: text.truncated, damage }, text.codec === "plain");
    const trace = newBz2Trace();
    let decoded = 0;
    async function* counted(pieces: AsyncIterable<Piece>): AsyncIterable<Piece> {
      for await (const piece of pieces) {
        if (piece.own && "bytes" in piece) decoded += piece.bytes.length;
        yield piece;
      }
    }
    try {
      await feeder.feed(counted(readText(text, this.store, start, end, trace)));
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      damage(error);
    }
    if (text.codec === "plain") return [end - start, decoded];
    // A window of bz2 owns whole blocks, which reach past its end.
    const to = typeof trace.to === "number" ? trace.to / 8 : trace.to === "file end" ? text.size : end;
    return [trace.from === undefined ? 0 : to - trace.from / 8, decoded];
  }
}

async function filesIn({ from }: Stream, store: SamplingStore): Promise<number> {
  let files = 0;
  if ("pages" in from) for await (const _ of filesOfPart(from.pages, store)) files++;
  return Math.max(1, files);
}

export async function sampledProfile(inputs: Input[], options: Options, store: SamplingStore): Promise<Profile> {
  const found = await survey(inputs, options, store);
  const sampler = new Sampler(options, store);
  const opened = new Map<Stream, Specimen[]>();
  for (const stream of largest(found.streams))
    opened.set(stream, await sampler.unpacked(stream, `sample/${opened.size}`));
  const bytesOf = (some: readonly { size: number }[]): number => sum(some.map(({ size }) => size));
  const packing = bytesOf([...opened.values()].flat()) / Math.max(1, bytesOf([...opened.keys()]));

  const streams: Profile["streams"] = [];
  const readable: Specimen[] = found.texts.map((text) => ({ text, size: text.size }));
  const unopened: Text[] = [];
  for (const stream of found.streams) {
    const specimens = opened.get(stream);
    const textBytes = specimens ? bytesOf(specimens) : Math.round(stream.size * packing);
    streams.push({ ...stream, textBytes, files: await filesIn(stream, store) });
    if (specimens) readable.push(...specimens);
    else unopened.push({ name: stream.name, where: { pack: "", offset: 0 }, size: textBytes, codec: "plain" });
  }

  const { census: counter } = sampler;
  const chosen = largest(readable);
  const nothing = new BadInput(`the sample of ${inputs[0].name} holds no page.\nCheck that it is the right input.`);
  if (chosen.length === 0) throw nothing;
  const heads: Head[] = [];
  for (const { text } of chosen) heads.push(await sampler.head(text));
  const formatName = options.format === "auto" ? await detectFormat(heads) : options.format;
  const format = await loadFormat(formatName);

  const counts = (): number[] => [counter.pages, counter.redirects, counter.links];
  let totals = [0, 0, 0];
  let sampled = 0;
  const texts: Profile["texts"] = [];
  for (const [index, { text, size }] of chosen.entries()) {
    const layout = format.prepare(heads[index], options, () => {});
    if (layout === undefined) continue;
    const before = counts();
    const [stored, decoded] = await sampler.windows(
      text,
      format,
      layout,
      Math.ceil(WINDOWS / Math.sqrt(chosen.length)),
    );
    const scale = size / Math.max(1, stored);
    totals = counts().map((count, kind) => totals[kind] + (count - before[kind]) * scale);
    sampled += stored;
    texts.push({ ...text, size, textBytes: decoded * scale });
  }
  const seen = counter.dictionary.size;
  if (seen === 0) throw nothing;

  // The texts that were not looked at are taken to be like those that were.
  const looked = bytesOf(texts);
  const decoding = sum(texts.map(({ textBytes }) => textBytes)) / looked;
  const others = readable.filter((specimen) => !chosen.includes(specimen)).map(({ text, size }) => ({ ...text, size }));
  for (const text of [...others, ...unopened]) {
    texts.push({ ...text, textBytes: text.size * (text.codec === "bz2" ? decoding : 1) });
  }
  const [pages, redirects, links] = totals.map((total) => Math.round((total * bytesOf(texts)) / looked));
  const share = Math.min(1, sampled / bytesOf(texts));
  const titles = Math.round(Math.max(pages + redirects, counter.titlesOfAll(share)));
  return {
    format: formatName,
    streams,
    texts,
    pages: format.labelsArePages ? titles : Math.max(1, pages),
    redirects,
    links,
    titles,
    titleBytes: counter.dictionary.titles.bytes.length / seen,
    basis: share === 1 ? "all of the input" : `a sample of ${Number((100 * share).toPrecision(2))}% of the input`,
    warnings: [...new Set(sampler.warnings)].slice(0, MOST_FILES),
  };
}
