// Decides whether HTML pages are a wiki's or an ordinary site's. The pages in the head decide for all, so that the
// result does not depend on the splits.
import type { Site } from "../../wiki/site.ts";
import { DUMP_FOLDER, detectWikiPage } from "./detect-wiki-page.ts";
import { chooseHomes, type HomeEvidence } from "./find-homes.ts";
import type { Home } from "./homes.ts";
import { inferSite } from "./infer-site.ts";

export interface HtmlLayout {
  /** The wiki that the pages belong to. It is undefined for an ordinary site. */
  wiki?: Site;
  /** The number of pages in the head that MediaWiki wrote, minus the number of others. It is huge for a static dump. */
  lead: number;
  /** The folder that the wiki's absolute addresses start with, if the input's root lies inside that folder. */
  mount: string;
  /** What a site's first pages show of its own address. `reconcileLayouts` replaces it with the next two fields. */
  evidence?: HomeEvidence;
  /** The places on the web whose pages lie in the input. */
  homes?: Home[];
  homesNote?: string;
}

const REFRESH = /<meta\s+http-equiv=["']?refresh/i;

/** Returns the layout that the pages in a bundle's head suggest. */
export function layoutOf(bundleHead: string): HtmlLayout {
  const seen = new Map<number, string>();
  let lead = 0;
  let sample: string | undefined;
  let dump = false;
  let mount = "";
  for (const record of bundleHead.split("\0").slice(1)) {
    const [path] = record.split("\n", 1);
    const page = detectWikiPage(record);
    const redirect = !page && REFRESH.test(record);
    // A redirect page does not show that MediaWiki wrote it, and a dump's first pages may all be redirects. The dump's
    // folders and wording identify those.
    const isDumpFile =
      DUMP_FOLDER.test(path) && (page !== undefined || (redirect && record.includes("<p>Redirecting to <a")));
    dump ||= isDumpFile;
    lead += page ? 1 : redirect ? 0 : -1;
    if (page) sample ??= record;
    if (page?.namespace && page.title.indexOf(":") > 0) seen.set(page.namespace, page.title.split(":", 1)[0]);
    if (isDumpFile && path.startsWith("articles/"))
      mount ||= /(?:href="|url=)\/((?:[\w.-]{1,64}\/){1,8}?)articles\/.\/.\/.\//.exec(record)?.[1] ?? "";
  }
  if (!dump && sample === undefined) return { lead, mount };
  const language = /<html\b[^<>]{0,300}?\blang="([\w-]+)"/i.exec(sample ?? "")?.[1];
  const project = /[-–—] (Wik[a-z]+)[^<>]{0,100}<\/title>/.exec(sample ?? "")?.[1] ?? "";
  return { wiki: inferSite(language, project, seen), lead: dump ? Number.MAX_SAFE_INTEGER : lead, mount };
}

/** Gives all the texts of an input the same `wiki`, `mount` and `homes`. The majority of their first pages decides. */
export function reconcileLayouts(layouts: HtmlLayout[]): void {
  const isWiki = layouts.reduce((sum, { lead }) => sum + lead, 0) >= 0;
  const wiki = isWiki
    ? (layouts.find(({ wiki }) => wiki?.language) ?? layouts.find(({ wiki }) => wiki))?.wiki
    : undefined;
  const mount = layouts.find((layout) => layout.mount)?.mount ?? "";
  const homes = wiki ? {} : chooseHomes(layouts.flatMap(({ evidence }) => evidence ?? []));
  for (const layout of layouts) Object.assign(layout, { wiki, mount, evidence: undefined }, homes);
}
