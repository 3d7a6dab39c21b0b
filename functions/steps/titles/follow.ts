// Adds up the partitions' pages, which gives them their page numbers. Under --redirects keep, it also follows each redirect
// to its target's page, and the sections `links/…` hold those links for one task of `route`.

import { Uint32List } from "../../base/arrays.ts";
import { Scratch } from "../../base/scratch.ts";
import { linkSections } from "../../graph/links.ts";
import { ID_MASK } from "../../graph/page-numbers.ts";
import { hopTableBytes, openHopTables } from "../../pipeline/hop-tables.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import { readAhead } from "../../store/read-ahead.ts";
import { followChains } from "../../titles/chains.ts";
import { startsOf } from "../../titles/global-ids.ts";
import { forEachPair } from "../../titles/pointers.ts";

export const step: WorkStep<"follow"> = {
  async run(task) {
    const { idStarts, declaresPages } = await task.result("tally");
    // In a list of links every title is a page, so its global id is already its page number.
    if (!declaresPages) return { result: { pageStarts: idStarts, redirectLinks: 0 } };
    const packs = await task.openAll("forward", idStarts.length - 1);
    const pageStarts = startsOf(packs.map(({ meta }) => meta.result.pages));

    const [sources, targets] = [new Uint32List(), new Uint32List()];
    let partition = 0;
    for await (const kept of readAhead(packs.length, (index) => packs[index].array(Uint32Array, "keptRedirects"))) {
      const firstPage = pageStarts[partition++];
      forEachPair(kept, (page, target) => {
        sources.push(firstPage + page);
        targets.push(target);
      });
    }
    if (sources.length === 0) return { result: { pageStarts, redirectLinks: 0 } };
    const tables = openHopTables(task, { idStarts, pageStarts }, new Scratch(hopTableBytes(idStarts)));
    const ends = await followChains(tables, targets.values);
    const pairs = new Uint32Array(2 * ends.length);
    sources.values.forEach((source, link) => {
      pairs[2 * link] = source;
      pairs[2 * link + 1] = ends[link] & ID_MASK;
    });
    return { sections: linkSections("links", { pairs }), result: { pageStarts, redirectLinks: ends.length } };
  },
};
