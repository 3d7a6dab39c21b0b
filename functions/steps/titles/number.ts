// Follows the redirects and aliases of one partition to their ends, and sends the outcome back to the splits. The section
// `pages/S` has a page number or a drop reason for each title that split S sent to this partition, and `wanted/…` is
// described in functions/pipeline/wanted.ts. The task also writes the partition's part of the title index (see
// functions/results/title-index.ts).
import { sum, upTo } from "../../base/arrays.ts";
import { Scratch } from "../../base/scratch.ts";
import { FIRST_DROP, ID_MASK, IGNORE_LINKS } from "../../graph/page-numbers.ts";
import { hopTableBytes, openHopTables } from "../../pipeline/hop-tables.ts";
import { readTitlesInto } from "../../pipeline/scratch-reads.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";
import { wantedSections } from "../../pipeline/wanted.ts";
import { type Section, viewAs, writePack } from "../../store/pack.ts";
import { readAhead } from "../../store/read-ahead.ts";
import { type HopTables, resolvePartition } from "../../titles/chains.ts";
import { FIRST_PAGE } from "../../titles/hop-table.ts";
import { KEY, PAGE } from "../../titles/marks.ts";
import { pickTitles, type TitleList, titleSections } from "../../titles/title-list.ts";

const READ_AHEAD = 8;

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
function sortTitles(
  marks: Uint8Array,
  hops: Uint32Array,
  pageOrDrop: Uint32Array,
): Record<"pages" | "redirects" | "targets", Uint32Array> & { undeclared: Uint8Array } {
  const [pages, redirects, targets] = upTo(3).map(() => new Uint32Array(marks.length));
  const undeclared = new Uint8Array(marks.length);
  let pageCount = 0;
  let redirectCount = 0;
  for (let id = 0; id < marks.length; id++) {
    if ((hops[id] & ID_MASK) >= FIRST_PAGE && (hops[id] & ID_MASK) < FIRST_DROP) {
      undeclared[pageCount] = marks[id] & PAGE ? 0 : 1;
      pages[pageCount++] = id;
    } else if ((marks[id] & (PAGE | KEY)) === PAGE && (pageOrDrop[id] & ID_MASK) < FIRST_DROP) {
      // A title that has a record and leads to another page is a redirect, or the old title of a renamed page.
      targets[redirectCount] = pageOrDrop[id] & ID_MASK;
      redirects[redirectCount++] = id;
    }
  }
  return {
    pages: pages.subarray(0, pageCount),
    undeclared: undeclared.subarray(0, pageCount),
    redirects: redirects.subarray(0, redirectCount),
    targets: targets.subarray(0, redirectCount),
  };
}

function titleIndexSections(
  titles: TitleList,
  marks: Uint8Array,
  hops: Uint32Array,
  pageOrDrop: Uint32Array,
): Section[] {
  const { pages, undeclared, redirects, targets } = sortTitles(marks, hops, pageOrDrop);
  return [
    ...titleSections("pages", pickTitles(titles, pages)),
    ...titleSections("redirects", pickTitles(titles, redirects)),
    ["redirectTargets", targets],
    ...(undeclared.includes(1) ? [["undeclared", undeclared] as Section] : []),
  ];
}

/** The partition's outcome, with the sections for the title index and for the task's own pack. */
interface Numbered {
  pageOrDrop?: Uint32Array;
  index: Section[];
  wanted: Section[];
}

async function followRedirects(task: Task, titles: TitleList, tables: HopTables): Promise<Numbered> {
  const [resolved, forwarded] = await Promise.all([task.open("resolve", task.index), task.open("forward", task.index)]);
  const [marks, mentions, hops, forLinksOnly] = await Promise.all([
    resolved.read("marks"),
    resolved.array(Uint32Array, "mentions"),
    forwarded.array(Uint32Array, "hops"),
    forwarded.array(Uint32Array, "forLinksOnly"),
  ]);
  const { pageOrDrop, wanted } = await resolvePartition(tables, task.index, { hops, forLinksOnly, mentions });
  const index = titleIndexSections(titles, marks, hops, pageOrDrop);
  if (forwarded.has("items")) index.push(["items", await forwarded.read("items")]);
  return { pageOrDrop, index, wanted: wantedSections(wanted, tables.idStarts) };
}

export const step: WorkStep<"number"> = {
  async run(task) {
    const [{ splits }, { idStarts, declaresPages, namedByLabel }, { pageStarts }, resolved] = await Promise.all([
      task.result("plan"),
      task.result("tally"),
      task.result("follow"),
      task.open("resolve", task.index),
    ]);
    const list = namedByLabel ? "labels" : "titles";
    const idBytes = upTo(splits).reduce((largest, split) => Math.max(largest, resolved.size(`ids/${split}`)), 0);
    const sizes = [resolved.size(`${list}/bounds`), resolved.size(`${list}/bytes`), (READ_AHEAD + 1) * idBytes];
    const scratch = new Scratch(sum(sizes) + (declaresPages ? hopTableBytes(idStarts) : 0));
    const titles = await readTitlesInto(resolved, list, scratch);
    const { pageOrDrop, index, wanted }: Numbered = declaresPages
      ? await followRedirects(task, titles, openHopTables(task, { idStarts, pageStarts }, scratch))
      : { index: titleSections("pages", titles), wanted: [] };
    await writePack(task.store, task.ownKey("titles"), index);

    async function* sections(): AsyncIterable<Section> {
      let split = 0;
      const free: Uint8Array[] = [];
      async function read(from: number): Promise<[Uint8Array, Uint8Array]> {
        const buffer = free.pop() ?? scratch.array(Uint8Array, idBytes);
        return [buffer, await resolved.read(`ids/${from}`, 0, Infinity, buffer)];
      }
      for await (const [buffer, ids] of readAhead(splits, read, READ_AHEAD)) {
        yield [`pages/${split++}`, idsToPages(viewAs(Uint32Array, ids), pageOrDrop, pageStarts[task.index])];
        free.push(buffer);
      }
      yield* scratch.releaseAfter(wanted);
    }
    return { sections: sections(), result: null };
  },
};
