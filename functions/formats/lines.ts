// The `lines` format: one wiki page on each line, as <title>T</title>…<text …>…</text>, with no root element.
//
// This is the simplest format, and the model for a new one. It has three parts: `format` describes it to the pipeline,
// `LinesReader` finds the records of a split, and `parsePage` parses one record. format.ts explains the interfaces.
import { Fault } from "../base/fault.ts";
import { type Page, WikitextPages } from "../wiki/pages.ts";
import type { Site } from "../wiki/site.ts";
import { defaultSite } from "../wiki/titles.ts";
import { DONE, type Format, type Reader, type ReaderContext } from "./format.ts";
import { blankRevision, parseInteger, parseModel, parseTime, parseTitle, TITLE_RULE } from "./xml/fields.ts";
import { hashName, TagCursor } from "./xml/tags.ts";

const LINE_FEED = 0x0a;

/** The start of a text in this format: a title and a `<text>` tag on the same line. */
const FIRST_LINE = /^\s*(<page> *)?<title>[^<\n]*<\/title>[^\n]*<text[\s/>]/;

const NO_TITLE = "has a line without a usable <title>";

const TITLE = hashName("title");
const REDIRECT = hashName("redirect");
const REVISION = hashName("revision");
const ID = hashName("id");
const TIMESTAMP = hashName("timestamp");
const MODEL = hashName("model");
const TEXT = hashName("text");

interface LinesLayout {
  /** The text does not describe its wiki, so this is always MediaWiki's default. */
  site: Site;
}

export const format: Format<LinesLayout> = {
  labelsArePages: false,
  bytesPerLink: 100,
  recognises: (head) => FIRST_LINE.test(head.bytes.toString("latin1")),
  prepare: () => ({ site: defaultSite() }),
  site: (layout) => layout.site,
  reader: (context) => new LinesReader(context),
};

/** Reads the lines of one split, and adds each to the graph as a page. */
class LinesReader implements Reader {
  lines = 0;
  /** Finds the links in a page's wikitext, and adds the page and its links to the `GraphSink`. */
  private readonly pages: WikitextPages;
  /** True while the reader skips a partial line: the previous split's last one, or one that damage has broken. */
  private skipping: boolean;

  constructor(private readonly context: ReaderContext<LinesLayout>) {
    // Every line is a page, whatever its namespace. Whether the wiki capitalises its titles is unknown, so a link's
    // target is first tried as it is written.
    this.pages = new WikitextPages(context.graph, { site: context.layout.site, namespaces: "all", writtenFirst: true });
    this.skipping = !context.aligned;
  }

  read(bytes: Buffer, splitEnd: number, last: boolean): number {
    let start = 0;
    // A line belongs to the split that holds the line feed before it, so one that starts at `splitEnd` is read here.
    while (start <= splitEnd) {
      const lineFeed = bytes.indexOf(LINE_FEED, start);
      // All the bytes are part of the skipped line. If that line reaches the split's end, no other starts in the split.
      if (lineFeed < 0 && this.skipping) return bytes.length >= splitEnd ? DONE : bytes.length;
      // An incomplete line is left for the next call. Only the last line of the text needs no line feed.
      if (lineFeed < 0 && (!last || start === bytes.length)) return start;
      const end = lineFeed < 0 ? bytes.length : lineFeed;
      if (!this.skipping) this.readLine(bytes.subarray(start, end));
      this.skipping = false;
      start = end + 1;
    }
    return DONE;
  }

  gap(): void {
    this.skipping = true;
  }

  private readLine(line: Buffer): void {
    this.lines++;
    if (isBlank(line)) return;
    const pageOrProblem = parsePage(line);
    if (typeof pageOrProblem === "string") this.reportBadLine(pageOrProblem);
    else this.pages.add(pageOrProblem);
  }

  /** Reports the line as damage rather than throwing, so that `--allow-partial` can skip it. */
  private reportBadLine(what: string): void {
    const why =
      what === NO_TITLE ? TITLE_RULE : "each line must be one page in UTF-8, as <title>…</title>…<text>…</text>";
    this.context.damage(
      new Fault({ what, why, remedy: "Mend that line, or name the file's --encoding", line: this.lines }),
    );
  }
}

/** Zero bytes do not count as blank, because they are a sign of damage. */
function isBlank(line: Buffer): boolean {
  return line.every((byte) => byte <= 0x20 && byte > 0);
}

/** Returns the page on a line, or else what is wrong with the line, worded as a fault's `what`. */
function parsePage(line: Buffer): Page | string {
  const page: Page = { title: "", namespace: undefined, redirect: undefined, revision: blankRevision() };
  const { revision } = page;
  const tags = new TagCursor(line);
  // Pages and contributors have an <id> too. The revision's is the one that directly follows <revision>.
  let followsRevisionTag = false;
  while (tags.next()) {
    const { kind, name } = tags;
    if (kind !== "opening" && kind !== "empty") continue;
    if (name === TEXT && page.title !== "") {
      // Such files do not always escape their wikitext, so it runs to </text> whatever tags it holds.
      const end = kind === "empty" ? tags.end : line.indexOf("</text>", tags.end);
      if (end < 0) return "has an incomplete line, without </text>";
      if (line.includes("<title>", end)) return "has two pages on one line";
      revision.text = { bytes: line, start: tags.end, end };
      return page;
    }
    if (name === REDIRECT) page.redirect = tags.attribute("title") ?? "";
    const content = kind === "opening" && [TITLE, ID, TIMESTAMP, MODEL].includes(name) && tags.content();
    if (content && name === TITLE) page.title = parseTitle(content) ?? "";
    if (content && name === ID && followsRevisionTag) revision.id = parseInteger(content) ?? 0;
    if (content && name === TIMESTAMP) revision.time = parseTime(content);
    if (content && name === MODEL) revision.model = parseModel(content);
    followsRevisionTag = name === REVISION;
  }
  return page.title === "" ? NO_TITLE : "has a line without a <text>";
}
