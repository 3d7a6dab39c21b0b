// A plain stand-in for the steps that resolve titles, for the formats whose links name pages by keys, such as SQL ids.
// It reads texts split by split with a format's real reader, and joins the keys, redirects and links in memory.

import { parseRankOptions } from "../../functions/base/options.ts";
import { Feeder } from "../../functions/inputs/feeder.ts";
import { forEachTitle } from "../../functions/titles/packed-titles.ts";
import { MARK, NO_TARGET } from "../../functions/titles/sink.ts";

class JoiningSink {
  titles = [];
  numbers = new Map();
  marks = new Map();
  records = new Map();
  aliases = new Map();
  guesses = new Map();
  fallbacks = new Map();
  keyRedirects = [];
  keyLinks = [];
  items = [];
  /** Every call, for comparing one way of splitting with another. */
  calls = [];

  title(bytes, start, end) {
    return this.titleOf(new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes.subarray(start, end)));
  }

  titleOf(text) {
    if (/[\t\n\r]/.test(text)) throw new Error(`a title holds a tab or line break: ${JSON.stringify(text)}`);
    if (!this.numbers.has(text)) this.numbers.set(text, this.titles.push(text) - 1);
    return this.numbers.get(text);
  }

  mark(title, marks) {
    this.marks.set(title, this.marks.get(title) | marks);
  }

  page(title, time = 0, revision = 0) {
    this.log("page", title);
    const known = this.records.get(title);
    if (known && (known.time - time || known.revision - revision) > 0) return false;
    this.records.set(title, { time, revision, links: [] });
    return true;
  }

  pageWithId(title, _, time, revision) {
    return this.page(title, time, revision);
  }

  redirect(from, to) {
    this.log("redirect", from, to);
    if (this.is(from, MARK.key)) this.keyRedirects.push([from, to]);
    else this.records.get(from).redirect = to;
  }

  linkToAll(source, targets) {
    forEachTitle(targets, (start, end) => this.linkTo(source, targets.bytes, start, end));
  }

  linkTo(source, bytes, start, end) {
    this.link(source, this.title(bytes, start, end));
  }

  link(source, target) {
    this.log("link", source, target);
    if (this.is(source, MARK.key)) this.keyLinks.push([source, target]);
    else this.records.get(source).links.push(target);
  }

  alias = (key, title) => this.log("alias", key, title) && this.aliases.set(key, title);
  guess = (key, title) => this.log("guess", key, title) && this.guesses.set(key, title);
  fallback = (written, other) => this.log("fallback", written, other) && this.fallbacks.set(written, other);
  item = (title, id) => this.items.push([title, id]);
  is = (title, mark) => (this.marks.get(title) & mark) !== 0;
  log = (call, ...titles) => this.calls.push([call, ...titles.map((title) => this.titles[title])].join(" "));

  meant(title) {
    if (this.records.has(title)) return title;
    const other = this.fallbacks.get(title);
    return this.aliases.get(title) ?? (this.records.has(other) ? other : undefined) ?? this.guesses.get(title) ?? title;
  }

  followed(title, steps = 0) {
    const page = this.meant(title);
    const onward = this.records.get(page)?.redirect;
    return onward === undefined ? page : steps > 20 ? NO_TARGET : this.followed(onward, steps + 1);
  }

  /** Each page's targets, sorted, without repeats and self-links. */
  graph({ missing, redirects }) {
    for (const [key, to] of this.keyRedirects) {
      const record = this.records.get(this.meant(key));
      if (record?.redirect !== undefined) record.redirect = to;
    }
    for (const [key, target] of this.keyLinks) this.records.get(this.meant(key))?.links.push(target);
    const ranked = (title) =>
      title !== NO_TARGET &&
      !this.is(title, MARK.uncounted | MARK.key) &&
      (missing === "keep" || this.records.has(title));
    const keep = redirects === "keep";
    const graph = {};
    for (const [title, { links, redirect }] of this.records) {
      if (!ranked(title) || (redirect !== undefined && !keep)) continue;
      const targets = (redirect === undefined ? links : [redirect]).map((to) =>
        keep ? this.meant(to) : this.followed(to),
      );
      const kept = [...new Set(targets)].filter((target) => ranked(target) && target !== title);
      graph[this.titles[title]] = kept.map((target) => this.titles[target]).sort();
    }
    return graph;
  }
}

function* pieces(bytes, start, end, size, lost) {
  for (let byte = start; byte < bytes.length; ) {
    const own = byte < end;
    if (lost && byte >= lost.start && byte < lost.end) {
      yield { damage: lost.fault, own };
      byte = lost.end;
      continue;
    }
    const next = Math.min(byte + size, own ? end : bytes.length, lost && byte < lost.start ? lost.start : Infinity);
    yield { bytes: bytes.subarray(byte, next), own, byte };
    byte = next;
  }
}

/** `files` has each text by its name. Damage is thrown, unless `allowPartial` is given. */
export async function join(format, files, { split = Infinity, piece = 2 ** 16, head = 2 ** 18, lost, ...given } = {}) {
  const options = parseRankOptions(given);
  const [graph, damage, notes, tallies] = [new JoiningSink(), [], new Set(), {}];
  const note = (text) => notes.add(text);
  const tally = (name, count = 1) => Object.assign(tallies, { [name]: (tallies[name] ?? 0) + count });
  const texts = Object.entries(files).flatMap(([name, text]) => {
    const bytes = Buffer.from(text);
    const layout = format.prepare({ name, bytes: bytes.subarray(0, head), whole: bytes.length <= head }, options, note);
    return layout ? [{ name, bytes, layout: JSON.parse(JSON.stringify(layout)) }] : [];
  });
  format.reconcile?.(texts, options);
  for (const { name, bytes, layout } of texts) {
    let linesBefore = 0;
    for (let start = 0; start < bytes.length; start += split) {
      const report = (fault) => {
        const { record } = feeder.withByteOffset(fault);
        if (!options.allowPartial) throw fault;
        damage.push(record.line ? { ...record, line: record.line + linesBefore } : record);
      };
      const first = start === 0;
      const reader = await format.reader({
        layout,
        options,
        graph,
        first,
        aligned: first,
        damage: report,
        note,
        tally,
      });
      const feeder = new Feeder(reader, { first, damage: report });
      const end = Math.min(start + split, bytes.length);
      await feeder.feed(pieces(bytes, start, end, piece, lost?.name === name ? lost : undefined));
      linesBefore += reader.lines ?? 0;
    }
  }
  format.conclude?.(tallies, "input", options);
  return {
    graph: graph.graph(options),
    calls: graph.calls,
    items: Object.fromEntries(graph.items.map(([key, id]) => [graph.titles[graph.meant(key)], id])),
    site: format.site(texts[0].layout),
    damage,
    notes: [...notes],
  };
}

export const recognises = (format, text) => format.recognises({ name: "file", bytes: Buffer.from(text), whole: true });
