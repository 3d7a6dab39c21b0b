// Decides whether a folder or archive is a site, whose other files are assets, or a set of data files with stray HTML
// pages.

import type { Options } from "../base/options.ts";
import { formatCount } from "../base/wording.ts";
import { isDataName, isStrayPageName } from "./file-names.ts";
import { looksLikeListing } from "./html-page.ts";

/**
 * Collects evidence file by file, so that an archive needs only one pass: a caller may act as soon as `certain` is
 * true.
 */
export class SiteEvidence {
  private pages = 0;
  /** The number of HTML pages that are neither folder listings nor the stray pages that lie beside downloads. */
  private sitePages = 0;
  /**
   * Whether a Wikimedia or WikiTeam dump has been seen. A mirror of a download server has HTML pages beside its dumps, and is not a
   * site.
   */
  hasDump = false;

  constructor(private readonly format: Options["format"]) {}

  addPage(path: string, head: Buffer): void {
    if (isDataName(path)) return;
    this.pages++;
    if (!isStrayPageName(path) && !looksLikeListing(head)) this.sitePages++;
  }

  /** Whether the evidence so far shows a site, even if data files lie among its HTML pages. */
  get certain(): boolean {
    return this.format === "html" || (this.format === "auto" && this.sitePages >= 2 && !this.hasDump);
  }

  /** Returns the verdict once all files have been seen. `hasData` says whether any was a data file. */
  isSite(hasData: boolean): boolean {
    return this.certain || (this.format === "auto" && this.pages > 0 && !hasData);
  }
}

/** Words the note which tells the user that data files were skipped because the input is read as a site. */
export function siteNote(name: string, dataFiles: number): string {
  const left = formatCount(dataFiles, "data file");
  return `${name} is read as a site, which leaves out ${left}. To rank those instead, name them or pass --format.`;
}
