// Detects a text's format and reads it as one split, without the rest of the pipeline, which makes it quick.
import { BadInput } from "../../../functions/base/errors.ts";
import { Fault } from "../../../functions/base/fault.ts";
import { parseRankOptions } from "../../../functions/base/options.ts";
import { addShareOfPages } from "../../../functions/formats/declared-counts.ts";
import { detectFormat } from "../../../functions/formats/detect.ts";
import { loadFormat } from "../../../functions/formats/registry.ts";
import { faultError } from "../../../functions/inputs/fault-message.ts";
import { Feeder } from "../../../functions/inputs/feeder.ts";
import { headOf } from "../table/read-table.ts";

/** A `GraphSink` that keeps strings. */
class Recorder {
  ids = new Map();
  labels = new Map();
  links = [];

  titleOf(text) {
    if (!this.ids.has(text)) this.ids.set(text, this.ids.size);
    return this.ids.get(text);
  }

  title(bytes, start, end) {
    return this.titleOf(Buffer.from(bytes.subarray(start, end)).toString());
  }

  numericLabel(value) {
    return this.titleOf(String(value));
  }

  numberedLinks(pairs, _max, weights) {
    for (let at = 0; at < pairs.length; at += 2)
      this.weightedLink(this.numericLabel(pairs[at]), this.numericLabel(pairs[at + 1]), weights?.[at / 2] ?? 1);
  }

  labelledNode(id, label) {
    this.labels.set(id, label);
  }

  link(source, target) {
    this.weightedLink(source, target, 1);
  }

  weightedLink(source, target, weight) {
    this.links.push([source, target, weight]);
  }

  undirectedLink(source, target, weight) {
    this.weightedLink(source, target, weight);
    if (source !== target) this.weightedLink(target, source, weight);
  }

  /** Returns the pages' names, by local id: their labels if all have one and all differ, and otherwise their ids. */
  names() {
    const ids = [...this.ids.keys()];
    return new Set(this.labels.values()).size === ids.length ? ids.map((id) => this.labels.get(id)) : ids;
  }
}

/** The chunks are copies, since a reader may overwrite them. */
async function* chunksOf(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield Buffer.from(bytes.subarray(at, at + size));
}

async function* piecesOf(bytes, size) {
  let byte = 0;
  for await (const chunk of chunksOf(bytes, size)) {
    yield { bytes: chunk, own: true, byte };
    byte += chunk.length;
  }
}

async function readText(format, bytes, chunk, context) {
  if (format.readWhole) return format.readWhole(chunksOf(bytes, chunk), context);
  const tooMany = addShareOfPages(format.declaredPages?.(context.layout) ?? [], 0, 1, context.graph);
  if (tooMany) throw new Fault(tooMany);
  await new Feeder(await format.reader(context), { first: true, skip: 0 }).feed(piecesOf(bytes, chunk));
}

/**
 * Returns the `format`, the sorted `pages`, the sorted `links` as "a>b" or with a weight as "a>b*2", and the `notes`. For
 * bad input it returns the message as `refusal`. Any other exception is thrown.
 */
export async function readGraph(content, given = {}, { name = "input", chunk = 2 ** 16 } = {}) {
  const bytes = Buffer.from(content);
  const options = parseRankOptions(given);
  const head = { ...headOf(bytes), name };
  const graph = new Recorder();
  const notes = new Set();
  const tallies = {};
  const note = (text) => notes.add(text);
  const damage = (fault) => {
    throw fault instanceof Fault ? fault : new Fault(fault);
  };
  const tally = (counter, count = 1) => {
    tallies[counter] = (tallies[counter] ?? 0) + count;
  };
  try {
    const formatName = options.format === "auto" ? await detectFormat([head], options) : options.format;
    const format = await loadFormat(formatName);
    const layout = JSON.parse(JSON.stringify(await format.prepare(head, options, note)));
    await readText(format, bytes, chunk, { layout, options, graph, first: true, aligned: true, note, damage, tally });
    format.review?.([{ name, layout, tallies, damage, note }], options);
    const names = graph.names();
    const links = graph.links.map(
      ([from, to, weight]) => `${names[from]}>${names[to]}${weight === 1 ? "" : `*${weight}`}`,
    );
    return { format: formatName, pages: names.sort(), links: links.sort(), notes: [...notes] };
  } catch (error) {
    if (error instanceof Fault) return { refusal: faultError(name, error.record).message };
    if (error instanceof BadInput) return { refusal: error.message };
    throw error;
  }
}
