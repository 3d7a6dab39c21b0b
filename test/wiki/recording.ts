// Reads a text as the pipeline does, split by split and piece by piece, and records what the readers find.

import { Fault } from "../../functions/base/fault.ts";
import { parseRankOptions } from "../../functions/base/options.ts";
import { Feeder } from "../../functions/inputs/feeder.ts";
import { forEachTitle } from "../../functions/titles/packed-titles.ts";
import { MARK, NO_TARGET } from "../../functions/titles/sink.ts";
import { WikitextScanner } from "../../functions/wiki/scanner.ts";
import { caseCount } from "../test-size.ts";

export class Recording {
  titles = [];
  numbers = new Map();
  /** By title: `time`, `revision`, `links`, and `redirect`, which is null for one to nowhere. */
  pages = new Map();
  uncounted = new Set();
  foreign = new Set();
  fallbacks = new Map();
  records = 0;

  title(bytes, start, end) {
    return this.titleOf(new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes.subarray(start, end)));
  }

  titleOf(text) {
    if (!this.numbers.has(text)) this.numbers.set(text, this.titles.push(text) - 1);
    return this.numbers.get(text);
  }

  mark(title, marks) {
    if (marks & MARK.uncounted) this.uncounted.add(this.titles[title]);
    if (marks & MARK.foreign) this.foreign.add(this.titles[title]);
  }

  page(title, time = 0, revision = 0) {
    this.records++;
    const known = this.pages.get(this.titles[title]);
    if (known && (known.time - time || known.revision - revision) > 0) return false;
    this.pages.set(this.titles[title], { time, revision, links: [] });
    return true;
  }

  redirect(from, to) {
    this.pages.get(this.titles[from]).redirect = to === NO_TARGET ? null : this.titles[to];
  }

  fallback(written, other) {
    this.fallbacks.set(this.titles[written], this.titles[other]);
  }

  linkToAll(source, targets) {
    forEachTitle(targets, (start, end) => this.linkTo(source, targets.bytes, start, end));
  }

  linkTo(source, bytes, start, end) {
    this.link(source, this.title(bytes, start, end));
  }

  link(source, target) {
    this.pages.get(this.titles[source]).links.push(this.titles[target]);
  }

  /** Each page's links, or for a redirect "→ target". */
  get summary() {
    const entry = ([title, page]) => [title, "redirect" in page ? `→ ${page.redirect}` : page.links];
    return Object.fromEntries([...this.pages].map(entry));
  }
}

export function headOf(text) {
  const bytes = Buffer.from(text);
  return { name: "dump", bytes: bytes.subarray(0, 2 ** 18), whole: bytes.length <= 2 ** 18 };
}

/** Damage is listed and not thrown, as under --allow-partial. */
export async function read(
  format,
  text,
  { split = Infinity, piece = 2 ** 16, graph = new Recording(), ...given } = {},
) {
  const bytes = Buffer.from(text);
  const options = parseRankOptions(given);
  const layout = JSON.parse(JSON.stringify(format.prepare(headOf(bytes), options, () => {})));
  const [damage, notes, tallies] = [[], [], {}];
  const note = (text) => notes.push(text);
  const tally = (name, count = 1) => Object.assign(tallies, { [name]: (tallies[name] ?? 0) + count });
  let overrun: number | undefined;
  let linesBefore = 0;
  for (let start = 0; start < bytes.length; start += split) {
    const end = Math.min(start + split, bytes.length);
    if (overrun > end - start) {
      overrun -= end - start;
      continue;
    }
    const report = (fault) => {
      const { record } = feeder.withByteOffset(fault);
      damage.push(record.line ? { ...record, line: record.line + linesBefore } : record);
    };
    const first = start === 0;
    const aligned = first || overrun !== undefined;
    const reader = format.reader({ layout, options, graph, first, aligned, damage: report, note, tally });
    const feeder = new Feeder(reader, { first, skip: overrun, damage: report });
    await feeder.feed(pieces(bytes, start, end, piece));
    overrun = reader.overrun;
    linesBefore += reader.lines ?? 0;
  }
  format.conclude?.(tallies, "dump", options);
  return Object.assign(graph, { damage, notes });
}

function* pieces(bytes, start, end, size) {
  for (let byte = start; byte < bytes.length; ) {
    const next = Math.min(byte + size, byte < end ? end : bytes.length);
    yield { bytes: bytes.subarray(byte, next), own: byte < end, byte };
    byte = next;
  }
}

/** Returns the targets that the scanner finds in a text, as they are written. */
export function writtenTargets(text) {
  const targets = [];
  const target = (bytes, start, end) => targets.push(bytes.toString("utf8", start, end));
  WikitextScanner.shared().scan(text, { initials: new Uint8Array(256), target });
  return targets;
}

export const LOST = new Fault({ what: "has a corrupt block", why: "its checksum fails", remedy: "Download it again" });

export function escaped(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll('"', "&quot;");
}

export const fuzzing = (runs) => ({ seed: 20, numRuns: caseCount(runs) });
