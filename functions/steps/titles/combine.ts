// Numbers the pages of all wiki graphs, and divides them into partitions and their links into the tasks of `route`. One
// wiki's pages keep their numbers. Under --by-item the pages are the distinct items in the order of their keys (see
// functions/wiki-graphs/item-keys.ts), and the pack has these sections:
//
//   itemKeys   the items' keys
//   pages/W    for each page of wiki W's graph, its page number
//   ranges/P   for each wiki, the start and the end of its pages that lie in partition P
import { sum, upTo } from "../../base/arrays.ts";
import { BadInput } from "../../base/errors.ts";
import { fanOutOf, withFanOuts } from "../../pipeline/fan-out.ts";
import type { CombineResult } from "../../pipeline/receipts.ts";
import { joinedPartitionCount, LINKS_PER_SITELINK, linksPerRoute, parseBytes } from "../../pipeline/sizing.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";
import { Pack, type Section } from "../../store/pack.ts";
import { readAhead } from "../../store/read-ahead.ts";
import { countBelow, distinctItems } from "../../wiki-graphs/items.ts";
import { firstWarnings } from "../../wiki-graphs/leave-out.ts";
import type { JoinedWiki } from "../../wiki-graphs/wiki-graph.ts";

/** Divides the wikis' links, end to end, into runs of `size`. */
function routesOf(wikis: readonly JoinedWiki[], size: number): CombineResult["routes"] {
  const routes: CombineResult["routes"] = [[]];
  let room = size;
  for (const [wiki, { links }] of wikis.entries()) {
    for (let start = 0; start < links; ) {
      if (room === 0) {
        routes.push([]);
        room = size;
      }
      const end = Math.min(links, start + room);
      routes[routes.length - 1].push({ wiki, start, end });
      room -= end - start;
      start = end;
    }
  }
  return routes;
}

async function combineItems(
  task: Task,
  wikis: readonly JoinedWiki[],
  partitions: number,
): Promise<{ pageStarts: number[]; sections: Section[] }> {
  const readItems = async (wiki: number): Promise<Uint32Array> =>
    (await Pack.open(task.store, wikis[wiki].key)).array(Uint32Array, "itemKeys");
  const itemsByWiki: Uint32Array[] = [];
  const all = new Uint32Array(sum(wikis.map(({ pages }) => pages)));
  let filled = 0;
  for await (const own of readAhead(wikis.length, readItems)) {
    itemsByWiki.push(own);
    all.set(own, filled);
    filled += own.length;
  }
  // The memory of `label` depends on its sitelinks, so the partitions get equal shares of those and not of items.
  all.sort();
  const firstItems = [
    ...upTo(partitions).map((partition) => all[Math.floor((partition * all.length) / partitions)]),
    Infinity,
  ];
  const items = distinctItems(all);
  const rangesOf = (partition: number): Uint32Array =>
    Uint32Array.from(
      itemsByWiki.flatMap((own) => [
        countBelow(own, firstItems[partition]),
        countBelow(own, firstItems[partition + 1]),
      ]),
    );
  return {
    pageStarts: firstItems.map((item) => countBelow(items, item)),
    sections: [
      ["itemKeys", items],
      ...upTo(partitions).map((partition): Section => [`ranges/${partition}`, rangesOf(partition)]),
      ...itemsByWiki.map((own, wiki): Section => [`pages/${wiki}`, own.map((item) => countBelow(items, item))]),
    ],
  };
}

export const step: WorkStep<"combine"> = {
  async run(task) {
    const [{ options, name }, plan] = await Promise.all([task.result("survey"), task.result("plan")]);
    const batches = await task.results("join", plan.batches.length);
    const joined = batches.flatMap((batch) => batch.wikis).sort((a, b) => (a.name < b.name ? -1 : 1));
    const isLost = (wiki: JoinedWiki): boolean =>
      options.byItem === true && wiki.pages === 0 && wiki.warnings.length > 0;
    const wikis = joined.filter((wiki) => !isLost(wiki));
    const warnings = [
      ...batches.flatMap((batch) => batch.warnings).sort(),
      ...joined.flatMap((wiki) => (isLost(wiki) ? `${wiki.name} is left out: ${wiki.warnings[0]}` : wiki.warnings)),
    ];
    const [pages, links] = [sum(wikis.map((wiki) => wiki.pages)), sum(wikis.map((wiki) => wiki.links))];
    if (options.byItem && pages === 0) {
      const problem = `${name} has no page with a Wikidata item.\nCheck that page_props is of the same wiki and date as page.`;
      throw new BadInput([...firstWarnings([...plan.warnings, ...warnings]), problem].join("\n"));
    }
    const { shrinks } = task.state;
    const partitions = joinedPartitionCount(pages, links, shrinks.partitions);
    const { pageStarts, sections } = options.byItem
      ? await combineItems(task, wikis, partitions)
      : {
          pageStarts: upTo(partitions + 1).map((partition) => Math.floor((partition * pages) / partitions)),
          sections: [],
        };
    const routes = routesOf(wikis, linksPerRoute(links, options.splitSize, task.capacity, shrinks.splits));
    return { sections, result: { wikis, pageStarts, routes, warnings } };
  },

  nextState({ wikis, pageStarts }, state, { capacity }) {
    const partitions = pageStarts.length - 1;
    const bytes = parseBytes((LINKS_PER_SITELINK * sum(wikis.map(({ pages }) => pages))) / partitions);
    return withFanOuts(state, { partitions: fanOutOf(partitions, bytes, capacity) });
  },
};
