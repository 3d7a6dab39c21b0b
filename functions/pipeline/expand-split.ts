// Connects the expansion of templates in a task of `parse` to the files that `collect` and `catalog` have written.
import { upTo } from "../base/arrays.ts";
import { newBz2Trace } from "../codecs/bz2/index.ts";
import { loadFormat } from "../formats/registry.ts";
import { readSplit } from "../inputs/read-split.ts";
import { ExpandingPages } from "../templates/expanding-pages.ts";
import { Catalog } from "../templates/library/catalog.ts";
import { type BlockReader, DumpPages } from "../templates/library/dump-pages.ts";
import { type StoredPage, storedPageOf } from "../templates/library/stored-page.ts";
import { Wiki } from "../templates/wiki.ts";
import type { GraphSink } from "../titles/sink.ts";
import { type Page, WikitextPages } from "../wiki/pages.ts";
import { RedirectReader } from "../wiki/redirects.ts";
import { loadConverter } from "../wiki/scripts/converter.ts";
import { defaultSite } from "../wiki/titles.ts";
import { textOf } from "./parse-split.ts";
import { templateCacheBytes } from "./sizing.ts";
import { openCollectedSplit } from "./split-packs.ts";
import type { Task } from "./task.ts";
import { withWarm } from "./warm.ts";

async function blockReader(task: Task, graph: GraphSink, { site, rules }: Wiki): Promise<BlockReader> {
  const [{ options }, plan, { reparsed }] = await Promise.all([
    task.result("survey"),
    task.result("plan"),
    task.result("catalog"),
  ]);
  const format = await loadFormat(plan.format);
  const redirects = new RedirectReader(site);
  return {
    async sections(split, first, count) {
      const pack = await openCollectedSplit(task, split, reparsed);
      return pack.readTogether(
        upTo(count)
          .map((index) => `texts-${first + index}`)
          .filter((name) => pack.has(name)),
      );
    },
    async range(split, start, end) {
      const { text, layout } = textOf(plan, split);
      const found: StoredPage[] = [];
      const pages = { add: (page: Page) => void found.push(storedPageOf(page, rules, redirects)) };
      // The first pass has reported any damage and given all notes.
      const quiet = { onDamage: () => true, note() {}, tally() {} };
      const range = { text, start, end, skip: 0, trace: newBz2Trace() };
      await readSplit(format, range, task.store, { layout, options, graph, pages, ...quiet });
      return found;
    },
  };
}

/** Gives `read` the sink that expands pages into `graph`. */
export async function withExpansion<Result>(
  task: Task,
  graph: GraphSink,
  read: (pages: ExpandingPages) => Promise<Result>,
): Promise<Result> {
  const [{ options }, plan, catalog] = await Promise.all([
    task.result("survey"),
    task.result("plan"),
    task.open("catalog"),
  ]);
  const { site = defaultSite() } = plan;
  const { result, metrics } = catalog.meta;
  async function load(): Promise<{ source: DumpPages; wiki: Wiki }> {
    const cacheBytes = templateCacheBytes(result.bytes, task.capacity);
    const titles = await Catalog.read(catalog, plan.partitions);
    const source = new DumpPages(titles, result.newest, { bytes: result.bytes, cacheBytes }, await loadConverter(site));
    return { source, wiki: new Wiki(site, source) };
  }
  return withWarm(task.step, `${catalog.key} ${metrics.end}`, load, async ({ source, wiki }) => {
    const pages = new WikitextPages(graph, { site, namespaces: options.namespaces, writtenFirst: false });
    return read(new ExpandingPages(wiki, source, await blockReader(task, graph, wiki), pages));
  });
}
