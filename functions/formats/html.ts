// The `html` format: the HTML pages of a folder or archive, which are a static wiki dump or any other site
// (docs/formats.md). They reach the reader as one text, which html/bundle.ts describes.
import { BadInput } from "../base/errors.ts";
import { quoteInput } from "../base/wording.ts";
import { bufferOf } from "../codecs/cursor.ts";
import type { Format, Head } from "./format.ts";
import { PAGE_BUNDLE } from "./html/bundle.ts";
import { homeEvidence, SAMPLE_BYTES } from "./html/find-homes.ts";
import { type HtmlLayout, layoutOf, reconcileLayouts } from "./html/layout.ts";
import { refuseTalliedWikis } from "./html/wiki-tally.ts";

const WEB_PAGE = /^\s*(?:<\?xml[^<>]*>\s*)?(?:<!--[^<>]*>\s*)*<(?:!doctype\s+html|html|head|body)[\s>]/i;

const isBundle = ({ bytes }: Head): boolean => bytes.toString("latin1", 0, PAGE_BUNDLE.length) === PAGE_BUNDLE;

function refuseLonePage(name: string, title?: string): never {
  throw new BadInput(
    `${name} is a single HTML page${title ? `, titled ${quoteInput(title)}` : ""}: probably a web server's reply, saved in place of a dump.\n` +
      "Check the address and download it again. To rank a site, give the folder or archive with all its pages.",
  );
}

/** Adds what a site's first pages show of its own address. They may be large, so more than the head is read. */
function withEvidence(layout: HtmlLayout, { name, bytes, whole, file }: Head): HtmlLayout | Promise<HtmlLayout> {
  const from = (sample: Uint8Array): HtmlLayout => ({
    ...layout,
    evidence: homeEvidence(bufferOf(sample).toString(), name, whole || sample.length === file?.size),
  });
  return file && !whole ? file.read(0, Math.min(file.size, SAMPLE_BYTES)).then(from) : from(bytes);
}

export const format: Format<HtmlLayout> = {
  labelsArePages: false,
  bytesPerLink: 150,
  templates: "expanded",
  recognises: (head) => isBundle(head) || WEB_PAGE.test(head.bytes.toString("latin1", 0, 4096)),

  prepare(head) {
    const text = head.bytes.toString();
    if (isBundle(head)) {
      const layout = layoutOf(text);
      return layout.wiki && layout.lead >= 0 ? layout : withEvidence(layout, head);
    }
    if (WEB_PAGE.test(text.slice(0, 4096))) refuseLonePage(head.name, /<title>([^<]*)/i.exec(text)?.[1].trim());
    throw new BadInput(`${head.name} is no folder or archive of HTML pages.\nGive one, or leave out --format html.`);
  },

  reconcile: (texts) => reconcileLayouts(texts.map(({ layout }) => layout)),
  site: ({ wiki }) => wiki,
  reader: async (context) => (await import("./html/bundle-reader.ts")).bundleReader(context),

  conclude(tallies, name) {
    refuseTalliedWikis(tallies, name);
    if (tallies["html files"] === 1) refuseLonePage(name);
  },
};
