// Whether a folder or archive is a site, whose other files are assets, or a set of data files with a stray page.

import type { Options } from "../base/options.ts";
import { counted } from "../base/wording.ts";
import { isDataName, isStrayPageName } from "./names.ts";
import { looksLikeListing } from "./page.ts";

/** Decides as the files come, and never takes back that it is a site, so an archive needs one pass. */
export class SiteEvidence {
  private pages = 0;
  private telling = 0;
  /** A mirror of a download server has pages of its own beside its dumps. */
  hasDump = false;

  constructor(private readonly format: Options["format"]) {}

  addPage(path: string, head: Buffer): void {
    if (isDataName(path)) return;
    this.pages++;
    if (!isStrayPageName(path) && !looksLikeListing(head)) this.telling++;
  }

  /** It is a site, whatever else it holds. */
  get certain(): boolean {
    return this.format === "html" || (this.format === "auto" && this.telling >= 2 && !this.hasDump);
  }

  /** The verdict once all files have been seen. */
  isSite(hasData: boolean): boolean {
    return this.certain || (this.format === "auto" && this.pages > 0 && !hasData);
  }
}

/** Tells the user that files which could have been ranked lost against the pages. */
export function siteNote(name: string, dataFiles: number): string {
  const left = counted(dataFiles, "data file");
  return `${name} is read as a site, which leaves out ${left}. To rank those instead, name them or pass --format.`;
}
