// Follows chains of redirects and aliases through the hop tables of all partitions. It takes one hop of all its chains
// at a time, and reads one table at a time for that, so it never needs them all in memory.

import { Uint32List } from "../base/arrays.ts";
import { BROKEN_REDIRECT, FIRST_DROP, ID_MASK, IGNORE_LINKS, MISSING_PAGE } from "../graph/page-numbers.ts";
import { groupByPartition, type IdStarts, partitionOf } from "./global-ids.ts";
import { FIRST_PAGE, WANTED } from "./hop-table.ts";
import { MAX_WANTED_HOPS } from "./redirect-resolver.ts";

export interface HopTables {
  idStarts: IdStarts;
  /** The first page number of each partition. */
  pageStarts: readonly number[];
  /** Returns a partition's table, which the next call may overwrite. */
  read(partition: number): Promise<Uint32Array>;
}

/** Where a chain ends: at which title, after how many hops, and that title's entry with the IGNORE_LINKS of all hops. */
interface End {
  id: number;
  hops: number;
  entry: number;
}

function leadsOn(entry: number): boolean {
  return (entry & ID_MASK) < FIRST_PAGE;
}

/** Turns the entry at a chain's end into a page number or a drop reason. `firstPage` is that of the entry's partition. */
function pageOrDropOf(entry: number, firstPage: number): number {
  const value = entry & ID_MASK;
  return (
    (value < FIRST_DROP ? value - FIRST_PAGE + firstPage : value === WANTED ? MISSING_PAGE : value) |
    (entry & IGNORE_LINKS)
  );
}

function gather(table: Uint32Array, first: number, ids: Uint32Array, indexes: Uint32Array, entries: Uint32Array): void {
  for (let i = 0; i < indexes.length; i++) entries[indexes[i]] = table[ids[indexes[i]] - first];
}

/** Returns the entry of each of these global ids. */
async function lookUp(tables: HopTables, ids: Uint32Array): Promise<Uint32Array> {
  const entries = new Uint32Array(ids.length);
  for (const [partition, indexes] of groupByPartition(tables.idStarts, ids).entries())
    if (indexes.length > 0) gather(await tables.read(partition), tables.idStarts[partition], ids, indexes, entries);
  return entries;
}

/** Returns the titles that these entries lead to and that have not been `reached` yet, and adds them to that. */
function frontierOf(entries: Uint32Array, reached: Map<number, number>): Uint32Array {
  const frontier = new Uint32List();
  for (let i = 0; i < entries.length; i++) {
    if (!leadsOn(entries[i]) || reached.has(entries[i] & ID_MASK)) continue;
    reached.set(entries[i] & ID_MASK, 0);
    frontier.push(entries[i] & ID_MASK);
  }
  return frontier.values;
}

/** Looks up all titles that can be reached from these entries, each once, and returns their entries by global id. */
async function explore(tables: HopTables, start: Uint32Array): Promise<Map<number, number>> {
  const reached = new Map<number, number>();
  for (let frontier = frontierOf(start, reached); frontier.length > 0; ) {
    const entries = await lookUp(tables, frontier);
    for (const [index, id] of frontier.entries()) reached.set(id, entries[index]);
    frontier = frontierOf(entries, reached);
  }
  return reached;
}

/** Follows the chain from a title that was `reached`, and records in `ends` the end of every title on it. */
function endOf(start: number, reached: Map<number, number>, ends: Map<number, End>): End {
  const path: number[] = [];
  let id = start;
  let end = ends.get(id);
  while (!end) {
    const entry = reached.get(id) ?? 0;
    if (!leadsOn(entry)) end = { id, hops: 0, entry };
    else {
      // Each title on the path is provisionally a broken redirect, which is correct if the chain is a cycle.
      ends.set(id, { id, hops: 0, entry: BROKEN_REDIRECT | IGNORE_LINKS });
      path.push(id);
      id = entry & ID_MASK;
      end = ends.get(id);
    }
  }
  for (const earlier of path.reverse()) {
    end = { id: end.id, hops: end.hops + 1, entry: end.entry | ((reached.get(earlier) ?? 0) & IGNORE_LINKS) };
    ends.set(earlier, end);
  }
  return end;
}

/** Takes the index of a chain that ends at a wanted title, that title, and the number of hops to it. */
type OnWanted = (index: number, wanted: number, hops: number) => void;

/** Returns the page number or drop reason that each of these global ids leads to. */
export async function followChains(tables: HopTables, ids: Uint32Array, onWanted?: OnWanted): Promise<Uint32Array> {
  // Nearly every chain ends at once, so only the further hops go through maps.
  const entries = await lookUp(tables, ids);
  finishChains(tables, ids, entries, await explore(tables, entries), onWanted);
  return entries;
}

/** Replaces the first entry of each chain with its page number or drop reason. */
function finishChains(
  { idStarts, pageStarts }: HopTables,
  ids: Uint32Array,
  entries: Uint32Array,
  reached: Map<number, number>,
  onWanted?: OnWanted,
): void {
  const ends = new Map<number, End>();
  for (let i = 0; i < ids.length; i++) {
    const end = leadsOn(entries[i]) ? endOf(entries[i] & ID_MASK, reached, ends) : undefined;
    const id = end ? end.id : ids[i];
    const entry = end ? end.entry | (entries[i] & IGNORE_LINKS) : entries[i];
    if ((entry & ID_MASK) === WANTED) onWanted?.(i, id, end ? end.hops + 1 : 0);
    entries[i] = pageOrDropOf(entry, pageStarts[partitionOf(idStarts, id)]);
  }
}

/** What links to a partition's titles come to. */
export interface ResolvedPartition {
  /** For each title, its page number or drop reason, with IGNORE_LINKS set if links from it do not count. */
  pageOrDrop: Uint32Array;
  /** The global ids of the wanted titles that the partition's are or lead to, and the mentions that each gets so. */
  wanted: { ids: Uint32Array; mentions: Uint32Array };
}

/** Sets the outcome of each title that leads to no other. It returns the others, their targets, and the wanted titles. */
function sortOut(
  hops: Uint32Array,
  firstPage: number,
  pageOrDrop: Uint32Array,
): Record<"sources" | "targets" | "missing", Uint32Array> {
  // The sources fill this array from its start, and the missing titles from its end.
  const ids = new Uint32Array(hops.length);
  const targets = new Uint32Array(hops.length);
  let sources = 0;
  let missing = hops.length;
  for (let id = 0; id < hops.length; id++) {
    const entry = hops[id] | 0;
    if (leadsOn(entry)) {
      targets[sources] = entry & ID_MASK;
      ids[sources++] = id;
    } else pageOrDrop[id] = pageOrDropOf(entry, firstPage);
    if ((entry & ID_MASK) === WANTED) ids[--missing] = id;
  }
  return { sources: ids.subarray(0, sources), targets: targets.subarray(0, sources), missing: ids.subarray(missing) };
}

function setEnds(sources: Uint32Array, ends: Uint32Array, hops: Uint32Array, pageOrDrop: Uint32Array): void {
  for (let i = 0; i < sources.length; i++) pageOrDrop[sources[i]] = ends[i] | (hops[sources[i]] & IGNORE_LINKS);
}

/** `hops` and `forLinksOnly` are the partition's own (see hop-table.ts), and `mentions` has a count for each title. */
export async function resolvePartition(
  tables: HopTables,
  partition: number,
  { hops, forLinksOnly, mentions }: Record<"hops" | "forLinksOnly" | "mentions", Uint32Array>,
): Promise<ResolvedPartition> {
  const pageOrDrop = new Uint32Array(hops.length);
  const { sources, targets, missing } = sortOut(hops, tables.pageStarts[partition], pageOrDrop);
  const [wanted, counts] = [new Uint32List(), new Uint32List()];
  const want = (source: number, id: number): void => {
    if (mentions[source] === 0) return;
    wanted.push(id);
    counts.push(mentions[source]);
  };
  for (let i = 0; i < missing.length; i++) want(missing[i], tables.idStarts[partition] + missing[i]);
  const ends = await followChains(tables, targets, (index, id, further) => {
    if (further < MAX_WANTED_HOPS) want(sources[index], id);
  });
  setEnds(sources, ends, hops, pageOrDrop);
  // A missing title's entry has IGNORE_LINKS, so these keep it.
  const [titles, pages] = [0, 1].map((side) => forLinksOnly.filter((_, at) => at % 2 === side));
  setEnds(titles, await followChains(tables, pages), hops, pageOrDrop);
  return { pageOrDrop, wanted: { ids: wanted.values, mentions: counts.values } };
}
