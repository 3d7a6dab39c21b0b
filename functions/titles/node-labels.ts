// Names pages by their nodes' labels, if all have one and all differ. No task holds all the labels. Each label travels to
// two partitions: to its id's, which will name the page, and to that of its own hash, which counts the distinct labels.
// If every id has exactly one label, and there are as many distinct labels as ids, then no two ids share a label.
//
// A split's pack has these sections for each partition P, if the split has any labels:
//
//   P/labelledIds/…, P/labels/…   the ids that belong to P, and the label of each
//   P/labelsByHash/…              the labels whose own hashes belong to P
import { growArray, sum } from "../base/arrays.ts";
import { formatCount, groupDigits, quoteInput } from "../base/wording.ts";
import type { Pack, Section } from "../store/pack.ts";
import { Dictionary } from "./dictionary.ts";
import { TitlePartitioner } from "./partitioner.ts";
import { pickTitles, readTitles, type TitleList, titleAt, titleSections } from "./title-list.ts";
import type { TitleTable } from "./title-table.ts";

const LISTS = ["labelledIds", "labels", "labelsByHash"] as const;

/** What one split sends to one partition. */
export type SentLabels = Record<(typeof LISTS)[number], TitleList>;

/** What a partition knows of the labels. */
export interface LabelCounts {
  /** How many of the partition's ids have a label. */
  labelled: number;
  /** How many distinct labels hash to the partition. */
  distinct: number;
  /** An id without a label, and an id with two, if there are such. */
  unlabelledId?: string;
  ambiguousId?: string;
}

/** Collects the labelled nodes of one split. */
export class SplitLabels {
  private readonly ids = new Dictionary();
  private readonly labels = new Dictionary();

  add(id: string, label: string): void {
    this.ids.appendText(id);
    this.labels.appendText(label);
  }

  /** The number and length of the texts that are sent to the partitions. */
  get size(): { titles: number; bytes: number } {
    return { titles: 3 * this.ids.size, bytes: this.ids.titles.bytes.length + 2 * this.labels.titles.bytes.length };
  }

  /** `table` says which partition a text belongs to. */
  *sections(partitions: number, table: TitleTable): Iterable<Section> {
    const { ids, labels } = this;
    if (ids.size === 0) return;
    const byId = table.partitionsOf(ids.titles, partitions);
    const sorted = {
      labelledIds: new TitlePartitioner(ids.titles, byId, partitions),
      labels: new TitlePartitioner(labels.titles, byId, partitions),
      labelsByHash: new TitlePartitioner(labels.titles, table.partitionsOf(labels.titles, partitions), partitions),
    };
    for (let partition = 0; partition < partitions; partition++)
      for (const list of LISTS) yield* titleSections(`${partition}/${list}`, sorted[list].titlesOf(partition));
  }
}

/** Reads what a split's pack sends to a partition, or returns undefined if the split has no labels. */
export async function readSentLabels(pack: Pack<unknown>, partition: number): Promise<SentLabels | undefined> {
  if (!pack.has(`${partition}/labels/bounds`)) return undefined;
  const [labelledIds, labels, labelsByHash] = await Promise.all(
    LISTS.map((list) => readTitles(pack, `${partition}/${list}`)),
  );
  return { labelledIds, labels, labelsByHash };
}

/** Collects the labels of one partition, split by split. */
export class PartitionLabels {
  private readonly texts = new Dictionary();
  private readonly byHash = new Dictionary();
  /** For each id within the partition, the index of its label in `texts` plus one, or 0 if it has no label. */
  private labelOf = new Uint32Array(0);
  private labelled = 0;
  private ambiguous: number | undefined;

  /** `ids` holds the partition's id for each of `sent.labelledIds`, and `size` is the number of its ids so far. */
  add(ids: Uint32Array, sent: SentLabels, size: number): void {
    if (size > this.labelOf.length) this.labelOf = growArray(this.labelOf, size);
    const labels = this.texts.addAll(sent.labels);
    for (let i = 0; i < ids.length; i++) {
      const earlier = this.labelOf[ids[i]];
      if (earlier === 0) this.labelled++;
      else if (earlier !== labels[i] + 1) this.ambiguous ??= ids[i];
      this.labelOf[ids[i]] = labels[i] + 1;
    }
    this.byHash.addAll(sent.labelsByHash);
  }

  /** `titles` are the partition's ids as text. */
  counts(titles: TitleList): LabelCounts {
    const { labelled, labelOf, ambiguous } = this;
    const firstWithout = labelOf.includes(0) ? labelOf.indexOf(0) : labelOf.length;
    return {
      labelled,
      distinct: this.byHash.size,
      unlabelledId: labelled < titles.bounds.length - 1 ? titleAt(titles, firstWithout) : undefined,
      ambiguousId: ambiguous === undefined ? undefined : titleAt(titles, ambiguous),
    };
  }

  /** Returns the section `labels`, with the label of each of the partition's `size` ids, if they all have one. */
  sections(size: number): Section[] {
    if (this.labelled < size) return [];
    const indexes = this.labelOf.subarray(0, size).map((index) => index - 1);
    return titleSections("labels", pickTitles(this.texts.titles, indexes));
  }
}

/** Decides whether the labels name the pages. If there are labels and they do not, a note says why. */
export function chooseNames(
  partitions: readonly (LabelCounts | undefined)[],
  pages: number,
): { namedByLabel: boolean; notes: string[] } {
  const counts = partitions.filter((partition) => partition !== undefined);
  const [labelled, distinct] = [sum(counts.map((one) => one.labelled)), sum(counts.map((one) => one.distinct))];
  if (labelled === 0) return { namedByLabel: false, notes: [] };
  const example = (kind: "unlabelledId" | "ambiguousId"): string | undefined =>
    counts.find((one) => one[kind] !== undefined)?.[kind];
  const [unlabelled, ambiguous] = [example("unlabelledId"), example("ambiguousId")];
  const byId = (why: string): ReturnType<typeof chooseNames> => ({
    namedByLabel: false,
    notes: [`pages are named by their ids and not by their labels, because ${why}`],
  });
  if (unlabelled !== undefined)
    return byId(`no label is given for ${formatCount(pages - labelled, "page")}, such as ${quoteInput(unlabelled)}`);
  if (ambiguous !== undefined) return byId(`${quoteInput(ambiguous)} has two different labels`);
  if (distinct < pages) return byId(`${groupDigits(pages)} pages share ${formatCount(distinct, "label")}`);
  return { namedByLabel: true, notes: [] };
}
