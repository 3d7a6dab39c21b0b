// Tells each split which page each of its titles in one partition comes to, in the section `pages/S`, and writes the
// partition's list of pages (see functions/results/title-index.ts).
import { Uint32List } from "../../base/arrays.ts";
import { FIRST_DROP, ID_MASK, IGNORE_LINKS } from "../../graph/page-numbers.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import { type Pack, type Section, writePack } from "../../store/pack.ts";
import { readAhead } from "../../store/read-ahead.ts";
import { KEY, PAGE, REDIRECT } from "../../titles/flags.ts";
import { pickTitles, readTitles, type TitleList, titleAt, titleSections } from "../../titles/title-list.ts";

export interface Numbered {
  wanted: { title: string; links: number }[];
}

function translate(slots: Uint32Array, outcomes: Uint32Array | undefined, firstPage: number): Uint32Array {
  if (!outcomes) for (let i = 0; i < slots.length; i++) slots[i] += firstPage;
  else for (let i = 0; i < slots.length; i++) slots[i] = outcomes[slots[i] & ID_MASK] | (slots[i] & IGNORE_LINKS);
  return slots;
}

async function titleIndex(
  follow: Pack<unknown>,
  firstSlot: number,
  titles: TitleList,
  marks: Uint8Array,
  outcomes: Uint32Array,
): Promise<Section[]> {
  const ranked = await follow.read("ranked", firstSlot >>> 3, Math.ceil((firstSlot + marks.length) / 8));
  const [pages, redirects] = [new Uint32List(), new Uint32List()];
  for (let slot = 0, bit = firstSlot & 7; slot < marks.length; slot++, bit++) {
    if ((ranked[bit >>> 3] >>> (bit & 7)) & 1) pages.push(slot);
    else if ((marks[slot] & (REDIRECT | KEY)) === REDIRECT && (outcomes[slot] & ID_MASK) < FIRST_DROP)
      redirects.push(slot);
  }
  const undeclared = new Uint8Array(pages.values.map((slot) => (marks[slot] & PAGE ? 0 : 1)));
  return [
    ...titleSections("pages", pickTitles(titles, pages.values)),
    ...titleSections("redirects", pickTitles(titles, redirects.values)),
    ["redirectTargets", redirects.values.map((slot) => outcomes[slot] & ID_MASK)],
    ...(undeclared.includes(1) ? [["undeclared", undeclared] as Section] : []),
  ];
}

export const step: WorkStep<Numbered> = {
  async make(task) {
    const { index } = task;
    const [{ splits }, resolved, follow] = await Promise.all([
      task.result("plan"),
      task.open("resolve", index),
      task.open("follow"),
    ]);
    const { slotStarts, pageStarts } = follow.meta.result;
    const [first, end] = slotStarts.slice(index);
    const titles = await readTitles(resolved, "titles");
    const outcomes = follow.has("outcomes") ? await follow.array(Uint32Array, "outcomes", first, end) : undefined;

    const listed = outcomes
      ? await titleIndex(follow, first, titles, await resolved.read("marks"), outcomes)
      : titleSections("pages", titles);
    if (follow.has("items"))
      listed.push(["items", await follow.array(Uint32Array, "items", pageStarts[index], pageStarts[index + 1])]);
    await writePack(task.store, task.ownKey("titles"), listed);

    async function* sections(): AsyncIterable<Section> {
      let split = 0;
      for await (const slots of readAhead(splits, (from) => resolved.array(Uint32Array, `slots/${from}`))) {
        yield [`pages/${split++}`, translate(slots, outcomes, pageStarts[index])];
      }
    }
    const wanted = follow.meta.result.wanted.filter(({ slot }) => slot >= first && slot < end);
    return {
      sections: sections(),
      result: { wanted: wanted.map(({ slot, links }) => ({ title: titleAt(titles, slot - first), links })) },
    };
  },
};
