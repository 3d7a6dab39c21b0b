// Detects the format, reads the head of each text, and divides the texts into splits.
import pMap from "p-map";
import { sum } from "../../base/arrays.ts";
import { BadInput } from "../../base/errors.ts";
import { Fault } from "../../base/fault.ts";
import { checkBz2End } from "../../codecs/bz2/index.ts";
import { detectFormat } from "../../formats/detect.ts";
import type { Head } from "../../formats/format.ts";
import { loadFormat } from "../../formats/registry.ts";
import { damageError, faultError, faultMessage } from "../../inputs/fault-message.ts";
import type { Findings } from "../../inputs/findings.ts";
import { rangeReader, readHead } from "../../inputs/read-text.ts";
import type { Text } from "../../inputs/text.ts";
import { fanOutOf, withFanOuts } from "../../pipeline/fan-out.ts";
import { parseBytes, partitionCount, splitCount, splitSizeFor } from "../../pipeline/sizing.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import { PARALLEL_READS, type Task } from "../../pipeline/task.ts";

/**
 * A longer bz2 file is checked for truncation before it is parsed. A shorter one parses so quickly that the error can
 * wait, and then say how many pages come before the truncation.
 */
const LONG_FILE_BYTES = 16 * 2 ** 20;
/** The format is detected from this many heads, which are in memory together. Further texts are checked one by one. */
const MAX_HEADS = 64;

/** Merges what `survey` and all tasks of `unpack` have found. */
async function findingsOf(task: Task): Promise<Findings> {
  const { survey } = await task.result("survey");
  const all = [survey, ...(await task.results("unpack", survey.streams.length))];
  return {
    texts: all.flatMap(({ texts }) => texts),
    skipped: all.flatMap(({ skipped }) => skipped),
    notes: all.flatMap(({ notes }) => notes),
    damage: all.flatMap(({ damage }) => damage),
  };
}

async function headOf(text: Text, task: Task, allowPartial: boolean): Promise<Head> {
  if (text.codec === "bz2" && text.size > LONG_FILE_BYTES && !allowPartial) {
    const cut = await checkBz2End(rangeReader(text, task.store), text.size);
    if (cut) throw damageError(text.name, cut.record);
  }
  try {
    return await readHead(text, task.store);
  } catch (error) {
    throw error instanceof Fault ? faultError(text.name, error.record) : error;
  }
}

export const step: WorkStep<"plan"> = {
  async run(task) {
    const { options, name } = await task.result("survey");
    const { texts, skipped, notes, damage } = await findingsOf(task);
    if (damage.length > 0 && !options.allowPartial) throw damageError(damage[0].name, damage[0].fault);
    const warnings = damage.map(({ name, fault }) => faultMessage(name, fault));
    const noDataError = new BadInput(
      [...warnings, `${name} holds no dump and no list of links.\nCheck that it is the right input.`].join("\n"),
    );
    if (texts.length === 0) throw noDataError;

    const heads = await pMap(
      texts.slice(0, MAX_HEADS),
      (text) => headOf(text, task, options.allowPartial),
      PARALLEL_READS,
    );
    const formatName = options.format === "auto" ? await detectFormat(heads) : options.format;
    const format = await loadFormat(formatName);
    if (options.columns && !format.labelsArePages) {
      throw new BadInput(`${name} is in the format ${formatName}, which has no columns.\nLeave --columns out.`);
    }
    const read: { name: string; text: Text; layout: unknown }[] = [];
    // Many texts may cause the same note, which is then shown once.
    const textsByNote = new Map<string, string[]>();
    for (const [index, text] of texts.entries()) {
      const head = heads[index] ?? (await headOf(text, task, options.allowPartial));
      if (index >= MAX_HEADS && options.format === "auto") await detectFormat([heads[0], head]);
      const layout = await format.prepare(head, options, (note) => {
        if (textsByNote.has(note)) textsByNote.get(note)?.push(text.name);
        else textsByNote.set(note, [text.name]);
      });
      if (layout === undefined) skipped.push({ name: text.name, why: "no part of the graph" });
      else read.push({ name: text.name, text, layout });
    }
    for (const [note, [first, ...more]] of textsByNote) {
      const which = more.length > 0 ? `${first} and ${more.length} more` : first;
      notes.push(more.length + 1 < texts.length ? `${which}: ${note}` : note);
    }
    format.reconcile?.(read, options);
    if (read.length === 0) throw noDataError;

    const { shrinks: cuts } = task.state;
    const sized = read.map(({ text }) => text);
    const { splitSize, linksInSplit, links } = splitSizeFor(
      sized,
      format.bytesPerLink,
      options.splitSize,
      task.capacity,
      cuts.splits,
    );
    let splits = 0;
    const planned = read.map(({ text, layout }) => {
      const firstSplit = splits;
      splits += splitCount(text, splitSize);
      return { text, layout, firstSplit, splits: splits - firstSplit };
    });
    const sites = read.flatMap(({ layout }) => format.site?.(layout) ?? []);
    const wikis = new Set(sites.flatMap((site) => site.name ?? []));
    if (wikis.size > 1) {
      notes.push(
        `the inputs are of several wikis (${[...wikis].join(", ")}); pages of one title were taken for one page`,
      );
    }
    const partitions = partitionCount(links, cuts.partitions);
    return {
      result: {
        format: formatName,
        site: sites[0],
        texts: planned,
        splitSize,
        splits,
        partitions,
        linksInSplit,
        skipped,
        notes,
        warnings,
      },
    };
  },

  nextState(plan, state, { capacity }) {
    const inputBytes = sum(plan.texts.map(({ text }) => text.size));
    return withFanOuts(
      { ...state, inputBytes },
      { splits: fanOutOf(plan.splits, parseBytes(plan.linksInSplit), capacity) },
    );
  },
};
