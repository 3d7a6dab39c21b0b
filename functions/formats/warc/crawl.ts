// Adds a crawl's pages, redirects and links to the graph.
import { Fault, FinalDamage } from "../../base/fault.ts";
import { LIMITS } from "../../base/limits.ts";
import { groupDigits } from "../../base/wording.ts";
import { type Chunks, Cursor } from "../../codecs/cursor.ts";
import { parseEncodingOption, standardEncodingName } from "../../codecs/encoding.ts";
import { corruptFault } from "../../codecs/errors.ts";
import { NO_TARGET, type TitleId } from "../../titles/sink.ts";
import type { ReaderContext } from "../format.ts";
import { scanHtml } from "../html/find-anchors.ts";
import { convertPageToUtf8 } from "../html/page-encoding.ts";
import { outsideNavigation, siteRegions } from "../html/regions.ts";
import { linkTarget } from "../html/site-pages.ts";
import { decodeText } from "../table/labels.ts";
import type { CrawlTally } from "../warc.ts";
import { decodeBody } from "./http-body.ts";
import { closeRecord, type Fields, openRecord, parseFields, peekHeader, type WarcRecord } from "./records.ts";

const HTML_TYPE = /^(?:text\/html|application\/xhtml\+xml)\s*(?:[;,]|$)/i;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
/** A longer address is ignored. Servers refuse far shorter ones. */
const MAX_ADDRESS_LENGTH = LIMITS.labelBytes / 4;
/** A longer base is truncated, because each link takes time in proportion to it. */
const MAX_BASE_LENGTH = 4096;
/** These break a tie between two captures of one second, as when a redirect sets a cookie and the page follows. */
const REVISION = { redirect: 0, page: 1 };

const LARGE_PAGE = {
  what: `has a page of over ${LIMITS.recordBytes / 2 ** 20} MiB, or of over ${groupDigits(LIMITS.expansion)} times its stored size`,
  why: "those are the limits for one page and for expansion",
  remedy: "Take that record out",
};

/** An HTTP reply as a record holds it. */
interface Capture {
  record: WarcRecord;
  url: URL;
  status: number;
  http: Fields;
  /** The stored body. It is read only for a page. */
  body?: Buffer | "too large";
}

/** Resolves an address. Returns undefined unless it is one of the web. */
function webUrl(address: string, base?: string): URL | undefined {
  const url = address.length > MAX_ADDRESS_LENGTH ? null : URL.parse(address, base);
  return url?.protocol === "https:" || url?.protocol === "http:" ? url : undefined;
}

/** Resolves the address in a field. WARC 1.0's grammar puts it in angle brackets, and wget follows that. */
function urlInField(value: string, base?: string): URL | undefined {
  const text = /[^ -~]/.test(value) ? decodeText(Buffer.from(value, "latin1")) : value;
  return webUrl(text.replace(/^<(.*)>$/, "$1"), base);
}

/** Crawlers escape an address in their own ways, so each character is given one spelling (RFC 3986, section 6.2.2). */
function respell(written: string): string {
  if (written.length === 1) return `%${written.charCodeAt(0).toString(16).toUpperCase()}`;
  const character = String.fromCharCode(Number.parseInt(written.slice(1), 16));
  return /[\w.~-]/.test(character) ? character : written.toUpperCase();
}

/** Returns a page's name, which is its address without a fragment or a user. */
function nameOf({ origin, pathname, search }: URL): string {
  return origin + (pathname + search).replace(/%[\da-f]{2}|[[\\\]^`{|}]/gi, respell);
}

/** Reads as much of a record's block as is needed. Returns undefined for a record that holds no reply from the web. */
async function readCapture(input: Cursor, record: WarcRecord): Promise<Capture | undefined> {
  const { fields, start, end } = record;
  const type = fields.get("warc-type")?.toLowerCase();
  if (type !== "response" && type !== "resource" && type !== "revisit") return undefined;
  const target = fields.get("warc-target-uri");
  if (!target) throw new FinalDamage(corruptFault("has a record without a WARC-Target-URI", start));
  const url = urlInField(target);
  if (!url) return undefined;
  // A resource record has no HTTP header, and gives the media type itself. A revisit record may leave its header out.
  const capture: Capture = { record, url, status: 200, http: new Map() };
  if (type === "resource") capture.http.set("content-type", fields.get("content-type") ?? "");
  else if ((await input.peek(Math.min(5, end - input.position))).toString("latin1") === "HTTP/") {
    const header =
      (await peekHeader(input, end - input.position)) ??
      (await input.peek(Math.min(MAX_ADDRESS_LENGTH, end - input.position))).toString("latin1");
    input.advance(header.length);
    capture.status = Number(/^HTTP\/[\d.]+ +(\d{3})\b/.exec(header)?.[1]);
    capture.http = parseFields(header);
  }
  if (type === "revisit" || capture.status !== 200) return capture;
  const size = end - input.position;
  const mediaType = capture.http.get("content-type") || fields.get("warc-identified-payload-type");
  const isHtml = mediaType
    ? HTML_TYPE.test(mediaType)
    : /^\W*<(?:!doctype html|html|head|body)\b/i.test((await input.peek(Math.min(512, size))).toString("latin1"));
  if (isHtml) capture.body = size > LIMITS.recordBytes ? "too large" : await input.take(size);
  return capture;
}

class Crawl {
  private readonly encoding: string | undefined;

  constructor(private readonly context: ReaderContext<unknown>) {
    this.encoding = parseEncodingOption(context.options.encoding);
  }

  add(capture: Capture): void {
    const { graph } = this.context;
    const { record, url, status, http, body } = capture;
    const time = Math.max(1, Date.parse(record.fields.get("warc-date") ?? "") || 1);
    const location = REDIRECTS.has(status) ? http.get("location") : undefined;
    if (location) {
      const to = urlInField(location, url.href);
      if (to && nameOf(to) === nameOf(url)) return;
      const title = graph.titleOf(nameOf(url));
      if (graph.page(title, time, REVISION.redirect)) graph.redirect(title, this.target(to));
    } else if (body) {
      // An empty body is what a HEAD request gets, so it replaces no other capture.
      this.addPage(capture, this.htmlOf(capture, body), body.length > 0 ? time : 0);
    } else if (record.fields.get("warc-type") === "revisit" && (status === 200 || status === 304)) {
      this.addRevisit(capture);
    }
  }

  private addPage({ record, url, http }: Capture, html: string, time: number): void {
    const { graph, options } = this.context;
    const title = graph.titleOf(nameOf(url));
    this.tally("pages");
    if (!graph.page(title, time, REVISION.page)) return;
    if (record.fields.has("warc-truncated") || record.fields.has("warc-segment-number")) this.tally("truncated");
    const isXhtml = /xhtml/i.test(http.get("content-type") ?? "") || html.startsWith("<?xml");
    const scanned = scanHtml(html, siteRegions, isXhtml);
    const fullBase = ((scanned.base && webUrl(scanned.base, url.href)) || url).href;
    const base = fullBase.slice(0, MAX_BASE_LENGTH);
    const destination = scanned.refresh ? webUrl(scanned.refresh, base) : url;
    if (!destination || nameOf(destination) !== nameOf(url)) {
      graph.redirect(title, this.target(destination));
      return;
    }
    for (const { href } of options.htmlLinks === "all" ? scanned.anchors : outsideNavigation(scanned)) {
      if (href.startsWith("#") && fullBase === url.href) continue;
      const target = this.target(webUrl(href, base));
      if (target !== NO_TARGET) graph.link(title, target);
    }
  }

  /** A revisit has no body. If it repeats the capture of another address, links to it go to that page. */
  private addRevisit({ record, url, http }: Capture): void {
    const { graph } = this.context;
    const mediaType = http.get("content-type");
    if (mediaType && !HTML_TYPE.test(mediaType)) return;
    this.tally("revisits");
    const first = urlInField(record.fields.get("warc-refers-to-target-uri") ?? "");
    if (first) graph.guess(graph.titleOf(nameOf(url)), this.target(first));
  }

  /** Returns a page's text, which is empty if its body cannot be decoded. */
  private htmlOf({ record, http }: Capture, stored: Buffer | "too large"): string {
    const body = stored === "too large" ? stored : decodeBody(stored, http);
    if (body === "undecodable") {
      this.tally("undecodable");
      return "";
    }
    if (body === "too large") {
      this.context.damage(new Fault({ ...LARGE_PAGE, byte: record.start }));
      return "";
    }
    const charset = /charset\s*=\s*["']?([\w.:-]+)/i.exec(http.get("content-type") ?? "")?.[1];
    return convertPageToUtf8(body, this.encoding ?? (charset && standardEncodingName(charset))).toString();
  }

  private target(url: URL | undefined): TitleId {
    return url ? linkTarget(this.context, nameOf(url), url.pathname) : NO_TARGET;
  }

  private tally(name: CrawlTally): void {
    this.context.tally(name);
  }
}

/** Reads one WARC file. A capture is added only once its record is known to be whole. */
export async function readCrawl(chunks: Chunks, context: ReaderContext<unknown>): Promise<void> {
  const input = new Cursor(chunks);
  const crawl = new Crawl(context);
  try {
    for (let record = await openRecord(input); record; record = await openRecord(input)) {
      const capture = await readCapture(input, record);
      await closeRecord(input, record);
      if (capture) crawl.add(capture);
    }
  } finally {
    await input.close();
  }
}
