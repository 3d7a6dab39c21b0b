// Reads a table as the pipeline does: split by split, and again from where an overrun ends.
import { Fault } from "../../../functions/base/fault.ts";
import { isWeighted, parseRankOptions } from "../../../functions/base/options.ts";
import { Feeder } from "../../../functions/inputs/feeder.ts";
import { caseCount } from "../../test-size.ts";

export const seeded = { seed: 20260, numRuns: caseCount(300) };

export function headOf(content, size = 2 ** 18) {
  const all = Buffer.from(content);
  const bytes = all.subarray(all.toString("latin1", 0, 3) === "\xef\xbb\xbf" ? 3 : 0);
  return { name: "links.txt", bytes: bytes.subarray(0, size), whole: bytes.length <= size };
}

function recorder(options) {
  const titles = [];
  const numbers = new Map();
  const links = [];
  const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  const titleOf = (text) => {
    if (!numbers.has(text)) numbers.set(text, titles.push(text) - 1);
    return numbers.get(text);
  };
  const weightedLink = (source, target, weight) =>
    links.push([titles[source], titles[target], ...(isWeighted(options) ? [weight] : [])]);
  return {
    titles,
    links,
    titleOf,
    numericLabel: (value) => titleOf(String(value)),
    title: (bytes, start, end) => titleOf(utf8.decode(bytes.subarray(start, end))),
    link: (source, target) => links.push([titles[source], titles[target]]),
    weightedLink,
    numberedLinks(pairs, _max, weights) {
      for (let at = 0; at < pairs.length; at += 2)
        weightedLink(titleOf(String(pairs[at])), titleOf(String(pairs[at + 1])), weights?.[at / 2] ?? 1);
    },
    undirectedLink(source, target, weight) {
      weightedLink(source, target, weight);
      if (source !== target) weightedLink(target, source, weight);
    },
  };
}

function* pieces(bytes, start, end, size) {
  for (let byte = start; byte < bytes.length; ) {
    const own = byte < end;
    const stop = Math.min(byte + size, own ? end : Infinity);
    yield { bytes: bytes.subarray(byte, stop), own, byte };
    byte = stop;
  }
}

/** Gives `fault`, with its line in the whole text, in place of throwing it. */
export async function readTable(format, content, given = {}, { split = Infinity, piece = Infinity, head } = {}) {
  const bytes = Buffer.from(content);
  const options = parseRankOptions(given);
  const notes = new Set();
  const note = (text) => notes.add(text);
  const layout = JSON.parse(JSON.stringify(format.prepare(headOf(bytes, head), options, note)));
  const damage = (fault) => {
    throw fault;
  };
  const pages = new Set();
  let links = [];
  let lines = 0;
  for (let start = 0, skip = 0; start < bytes.length; start += split) {
    const first = start === 0;
    const graph = recorder(options);
    const reader = format.reader({
      layout,
      options,
      graph,
      first,
      aligned: first || skip > 0,
      note,
      damage,
      tally() {},
    });
    const feeder = new Feeder(reader, { first, skip });
    try {
      await feeder.feed(pieces(bytes, start, start + split, piece));
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      return { fault: { ...error.record, line: lines + error.record.line } };
    }
    skip = feeder.remainingSkip || (reader.overrun ?? 0);
    lines += reader.lines;
    links = links.concat(graph.links);
    for (const title of graph.titles) pages.add(title);
  }
  return { links, pages: [...pages].sort(), notes: [...notes], lines };
}

/** "a>b c>d" → [["a", "b"], ["c", "d"]]. */
export const pairs = (text, between = " ") => text.split(between).map((link) => link.split(">"));
