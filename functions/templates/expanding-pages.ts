// Expands each page that a reader finds, and hands it on to the graph with its expanded text.
import type { Page, PageSink, WikitextPages } from "../wiki/pages.ts";
import { copyOf, WikitextScanner } from "../wiki/scanner.ts";
import { addTemplateCounts, firstNames, type TemplateCounts } from "./counts.ts";
import { Expansion } from "./expansion.ts";
import type { BlockReader, DumpPages } from "./library/dump-pages.ts";
import { normalTitleOf } from "./library/stored-page.ts";
import type { Wiki } from "./wiki.ts";

export class ExpandingPages implements PageSink {
  readonly counts: TemplateCounts = addTemplateCounts([]);
  /** A page that waits for the store, and those after it. Their order is kept, since it decides the pages' numbers. */
  private waiting: Page[] = [];

  constructor(
    private readonly wiki: Wiki,
    private readonly source: DumpPages,
    private readonly reader: BlockReader,
    private readonly graph: WikitextPages,
  ) {}

  add(page: Page): void {
    if (this.waiting.length === 0) {
      this.source.startPage();
      if (this.tryAdding(page)) return;
    }
    const { text } = page.revision;
    // The text lies in the reader's buffer, which is about to be reused.
    this.waiting.push({ ...page, revision: { ...page.revision, text: text && copyOf(text) } });
  }

  async flush(): Promise<void> {
    for (const page of this.waiting) {
      while (this.source.isIncomplete || !this.tryAdding(page)) await this.source.load(this.reader);
      this.source.startPage();
    }
    this.waiting = [];
  }

  /** Returns false if the page needs another that is not in memory. */
  private tryAdding(page: Page): boolean {
    const { wiki, source, counts, graph } = this;
    const { title, revision } = page;
    // WikiTeam's histories repeat a page for each batch of its revisions. The graph drops all but the newest.
    if (!revision.text || !graph.hasLinks(page) || source.catalog.hasNewer(normalTitleOf(page, wiki.rules), revision)) {
      graph.add(page);
      return true;
    }
    const namespace = page.namespace ?? wiki.rules.namespaceOf(title);
    const expansion = new Expansion(wiki, { title, namespace, revision });
    const expanded = expansion.run(WikitextScanner.shared().unescape(revision.text));
    if (source.isIncomplete) return false;
    graph.add(page, expanded);
    counts.calls += expansion.calls.found;
    counts.missingCalls += expansion.calls.missing;
    counts.luaCalls += expansion.calls.lua;
    if (expansion.unknownFunctions.size > 0)
      counts.unknownFunctions = firstNames([...counts.unknownFunctions, ...expansion.unknownFunctions]);
    counts.pagesAtLimit += Number(expansion.hitLimit);
    return true;
  }
}
