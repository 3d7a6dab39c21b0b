// Finds the missing titles that the most pages link to, directly or through redirects. A title's mentions may come from
// any partition. So each task of `number` sends them to the title's partition, in its section `wanted/P`, and the next
// step that has a task for each partition adds them up. That step is `sort`.
import { Scratch } from "../base/scratch.ts";
import type { Summary } from "../results/summary.ts";
import type { Section } from "../store/pack.ts";
import { readAhead } from "../store/read-ahead.ts";
import type { ResolvedPartition } from "../titles/chains.ts";
import { groupByPartition, type IdStarts } from "../titles/global-ids.ts";
import { mostWanted } from "../titles/most-wanted.ts";
import { titleAt } from "../titles/title-list.ts";
import { readTitlesInto } from "./scratch-reads.ts";
import type { Task } from "./task.ts";

/** Each section has pairs of a title's id in that partition and a count. An empty one is left out. */
export function wantedSections({ ids, mentions }: ResolvedPartition["wanted"], idStarts: IdStarts): Section[] {
  return groupByPartition(idStarts, ids).flatMap((indexes, partition): Section[] => {
    const pairs = new Uint32Array(2 * indexes.length);
    for (let i = 0; i < indexes.length; i++) {
      pairs[2 * i] = ids[indexes[i]] - idStarts[partition];
      pairs[2 * i + 1] = mentions[indexes[i]];
    }
    return pairs.length > 0 ? [[`wanted/${partition}`, pairs]] : [];
  });
}

function addMentions(pairs: Uint32Array, links: Uint32Array): void {
  for (let at = 0; at < pairs.length; at += 2) links[pairs[at]] += pairs[at + 1];
}

/** Returns the most wanted titles of the task's partition, in descending order of their links. */
export async function findWanted(task: Task): Promise<Summary["wanted"]> {
  const [{ stored }, { joined, numbered }] = await Promise.all([task.result("survey"), task.result("shard")]);
  if (stored || joined || numbered) return [];
  const { idStarts, declaresPages } = await task.result("tally");
  if (!declaresPages) return [];
  const section = `wanted/${task.index}`;
  const read = async (partition: number): Promise<Uint32Array> => {
    const pack = await task.open("number", partition);
    return pack.has(section) ? pack.array(Uint32Array, section) : new Uint32Array(0);
  };
  const resolved = await task.open("resolve", task.index);
  const count = idStarts[task.index + 1] - idStarts[task.index];
  const scratch = new Scratch(8 * count + resolved.size("titles/bytes") + 32);
  const links = scratch.array(Uint32Array, count).fill(0);
  for await (const pairs of readAhead(idStarts.length - 1, read)) addMentions(pairs, links);
  const wanted = mostWanted(links);
  if (wanted.length === 0) return [];
  const titles = await readTitlesInto(resolved, "titles", scratch);
  const named = wanted.map(({ id, links }) => ({ title: titleAt(titles, id), links }));
  scratch.release();
  return named;
}
