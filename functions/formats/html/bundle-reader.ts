import type { Reader, ReaderContext } from "../format.ts";
import type { HtmlLayout } from "./layout.ts";
import { RecordReader } from "./record-reader.ts";
import { SitePages } from "./site-pages.ts";
import { WikiPages } from "./wiki-pages.ts";

/** Creates the reader of one split of a page bundle (see bundle.ts). */
export function bundleReader(context: ReaderContext<HtmlLayout>): Reader {
  const { wiki, homesNote } = context.layout;
  const pages = wiki ? new WikiPages(context, wiki) : new SitePages(context);
  context.note(
    wiki ? "the pages are read as a wiki's, and named by title" : "the pages are read as a site's, and named by path",
  );
  if (homesNote) context.note(homesNote);
  return new RecordReader(0, false, (record) => {
    const pathEnd = record.indexOf(0x0a);
    if (pathEnd <= 0) return;
    context.tally("html files");
    pages.add(record.toString("utf8", 0, pathEnd), record.toString("utf8", pathEnd + 1));
  });
}
