// One page a line, with no root element: <title>T</title>…<text …>…</text>.
import { Fault } from "../base/fault.ts";
import { type Page, Pages } from "../wiki/pages.ts";
import type { Site } from "../wiki/site.ts";
import { defaultSite } from "../wiki/titles.ts";
import { DONE, type Format, type Reader, type ReaderContext } from "./format.ts";
import { blankRevision, integerIn, modelIn, TITLE_RULE, timeIn, titleIn } from "./xml/fields.ts";
import { nameOf, Tags } from "./xml/tags.ts";

const LINE_FEED = 0x0a;
const UNTITLED = "has a line without a usable <title>";
const [TITLE, REDIRECT, REVISION, ID, TIMESTAMP, MODEL, TEXT] = "title redirect revision id timestamp model text"
  .split(" ")
  .map(nameOf);

interface LinesLayout {
  site: Site;
}

export const format: Format<LinesLayout> = {
  labelsArePages: false,
  bytesPerLink: 100,
  recognises: (head) => /^\s*(<page> *)?<title>[^<\n]*<\/title>[^\n]*<text[\s/>]/.test(head.bytes.toString("latin1")),
  prepare: () => ({ site: defaultSite() }),
  site: (layout) => layout.site,
  reader: (reading) => new LinesReader(reading),
};

class LinesReader implements Reader {
  lines = 0;
  private readonly pages: Pages;
  private seeking: boolean;

  constructor(private readonly reading: ReaderContext<LinesLayout>) {
    this.pages = new Pages(reading.graph, { site: reading.layout.site, namespaces: "all", writtenFirst: true });
    this.seeking = !reading.aligned;
  }

  read(bytes: Buffer, own: number, last: boolean): number {
    let at = 0;
    while (at <= own) {
      const lineFeed = bytes.indexOf(LINE_FEED, at);
      if (lineFeed < 0 && this.seeking) return bytes.length >= own ? DONE : bytes.length;
      if (lineFeed < 0 && (!last || at === bytes.length)) return at;
      const end = lineFeed < 0 ? bytes.length : lineFeed;
      if (!this.seeking) this.readLine(bytes.subarray(at, end));
      this.seeking = false;
      at = end + 1;
    }
    return DONE;
  }

  gap(): void {
    this.seeking = true;
  }

  private readLine(line: Buffer): void {
    this.lines++;
    if (line.every((byte) => byte <= 0x20 && byte > 0)) return;
    const page = pageIn(line);
    if (typeof page !== "string") {
      this.pages.add(page);
      return;
    }
    const why =
      page === UNTITLED ? TITLE_RULE : "each line must be one page in UTF-8, as <title>…</title>…<text>…</text>";
    this.reading.damage(
      new Fault({ what: page, why, remedy: "Mend that line, or name the file's --encoding", line: this.lines }),
    );
  }
}

/** The page, or what is wrong. Its text runs to `</text>` whatever it holds, as such files are not always escaped. */
function pageIn(line: Buffer): Page | string {
  const page: Page = { title: "", namespace: undefined, redirect: undefined, revision: blankRevision() };
  const { revision } = page;
  const tags = new Tags(line);
  let idIsRevisions = false;
  while (tags.next()) {
    const { kind, name } = tags;
    if (kind !== "opening" && kind !== "empty") continue;
    if (name === TEXT && page.title !== "") {
      const end = kind === "empty" ? tags.end : line.indexOf("</text>", tags.end);
      if (end < 0) return "has an incomplete line, without </text>";
      if (line.includes("<title>", end)) return "has two pages on one line";
      revision.text = { bytes: line, start: tags.end, end };
      return page;
    }
    if (name === REDIRECT) page.redirect = tags.attribute("title") ?? "";
    const content = kind === "opening" && [TITLE, ID, TIMESTAMP, MODEL].includes(name) && tags.content();
    if (content && name === TITLE) page.title = titleIn(content) ?? "";
    if (content && name === ID && idIsRevisions) revision.id = integerIn(content) ?? 0;
    if (content && name === TIMESTAMP) revision.time = timeIn(content);
    if (content && name === MODEL) revision.model = modelIn(content);
    idIsRevisions = name === REVISION;
  }
  return page.title === "" ? UNTITLED : "has a line without a <text>";
}
