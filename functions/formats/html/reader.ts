import type { Reader, ReaderContext } from "../format.ts";
import type { HtmlLayout } from "./layout.ts";
import { RecordReader } from "./records.ts";
import { SitePages } from "./site-pages.ts";
import { WikiPages } from "./wiki-pages.ts";

/** Creates the reader of one split of a page bundle (see bundle.ts). */
export function bundleReader(reading: ReaderContext<HtmlLayout>): Reader {
  const { wiki } = reading.layout;
  const pages = wiki ? new WikiPages(reading, wiki) : new SitePages(reading);
  reading.note(
    wiki ? "the pages are read as a wiki's, and named by title" : "the pages are read as a site's, and named by path",
  );
  return new RecordReader(0, false, (record) => {
    const pathEnd = record.indexOf(0x0a);
    if (pathEnd <= 0) return;
    reading.tally("html files");
    pages.take(record.toString("utf8", 0, pathEnd), record.toString("utf8", pathEnd + 1));
  });
}
