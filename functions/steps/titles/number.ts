// Sends what `follow` decided back to the splits, for the titles of one partition. The section `pages/S` has a page
// number or a drop reason for each title that split S sent to this partition. The task also writes the partition's part
// of the title index (see functions/results/title-index.ts).
import { Uint32List } from "../../base/arrays.ts";
import { FIRST_DROP, ID_MASK, IGNORE_LINKS } from "../../graph/page-numbers.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import { type Pack, type Section, writePack } from "../../store/pack.ts";
import { readAhead } from "../../store/read-ahead.ts";
import { KEY, PAGE } from "../../titles/marks.ts";
import { pickTitles, readTitles, type TitleList, titleAt, titleSections } from "../../titles/title-list.ts";

/**
 * Replaces each id within the partition by its page number or drop reason. Without `pageOrDrop`, every title is a
 * page.
 */
function idsToPages(ids: Uint32Array, pageOrDrop: Uint32Array | undefined, firstPage: number): Uint32Array {
  if (!pageOrDrop) for (let i = 0; i < ids.length; i++) ids[i] += firstPage;
  else for (let i = 0; i < ids.length; i++) ids[i] = pageOrDrop[ids[i] & ID_MASK] | (ids[i] & IGNORE_LINKS);
  return ids;
}

/** Sorts a partition's titles into pages and redirects that lead to a page, and leaves out all others. */
async function titleIndexSections(
  follow: Pack<unknown>,
  firstId: number,
  titles: TitleList,
  marks: Uint8Array,
  pageOrDrop: Uint32Array,
): Promise<Section[]> {
  const ranked = await follow.read("ranked", firstId >>> 3, Math.ceil((firstId + marks.length) / 8));
  const [pages, redirects] = [new Uint32List(), new Uint32List()];
  for (let id = 0, bit = firstId & 7; id < marks.length; id++, bit++) {
    if ((ranked[bit >>> 3] >>> (bit & 7)) & 1) pages.push(id);
    // A title that has a record and leads to another page is a redirect, or the old title of a renamed page.
    else if ((marks[id] & (PAGE | KEY)) === PAGE && (pageOrDrop[id] & ID_MASK) < FIRST_DROP) redirects.push(id);
  }
  const undeclared = new Uint8Array(pages.values.map((id) => (marks[id] & PAGE ? 0 : 1)));
  return [
    ...titleSections("pages", pickTitles(titles, pages.values)),
    ...titleSections("redirects", pickTitles(titles, redirects.values)),
    ["redirectTargets", redirects.values.map((id) => pageOrDrop[id] & ID_MASK)],
    ...(undeclared.includes(1) ? [["undeclared", undeclared] as Section] : []),
  ];
}

export const step: WorkStep<"number"> = {
  async run(task) {
    const { index } = task;
    const [{ splits }, resolved, follow] = await Promise.all([
      task.result("plan"),
      task.open("resolve", index),
      task.open("follow"),
    ]);
    const { idStarts, pageStarts, namedByLabel } = follow.meta.result;
    const [first, end] = idStarts.slice(index);
    const titles = await readTitles(resolved, namedByLabel ? "labels" : "titles");
    const pageOrDrop = follow.has("pageOrDrop") ? await follow.array(Uint32Array, "pageOrDrop", first, end) : undefined;

    const indexSections = pageOrDrop
      ? await titleIndexSections(follow, first, titles, await resolved.read("marks"), pageOrDrop)
      : titleSections("pages", titles);
    if (follow.has("items"))
      indexSections.push(["items", await follow.array(Uint32Array, "items", pageStarts[index], pageStarts[index + 1])]);
    await writePack(task.store, task.ownKey("titles"), indexSections);

    async function* sections(): AsyncIterable<Section> {
      let split = 0;
      for await (const ids of readAhead(splits, (from) => resolved.array(Uint32Array, `ids/${from}`))) {
        yield [`pages/${split++}`, idsToPages(ids, pageOrDrop, pageStarts[index])];
      }
    }
    const wanted = follow.meta.result.wanted.filter(({ id }) => id >= first && id < end);
    return {
      sections: sections(),
      result: { wanted: wanted.map(({ id, links }) => ({ title: titleAt(titles, id - first), links })) },
    };
  },
};
