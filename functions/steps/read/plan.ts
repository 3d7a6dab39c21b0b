// Detects the format and reads the head of each text. It then divides the texts into splits for `parse`, or, for SQL
// that is joined in memory, the wikis into batches for `join`.
import { sum } from "../../base/arrays.ts";
import { BadInput } from "../../base/errors.ts";
import { loadFormat } from "../../formats/registry.ts";
import { dumpDateOf } from "../../formats/sql/file-names.ts";
import { damageError, faultMessage } from "../../inputs/fault-message.ts";
import type { Findings } from "../../inputs/findings.ts";
import { type PreparedText, type PreparedTexts, prepareTexts } from "../../inputs/prepare-texts.ts";
import { fanOutOf, withFanOuts } from "../../pipeline/fan-out.ts";
import type { ParsePlan, SurveyedRequest } from "../../pipeline/receipts.ts";
import { parseBytes, partitionCount, splitCount, splitSizeFor } from "../../pipeline/sizing.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";
import { fitsInMemory, joinsInMemory } from "../../wiki-graphs/join-size.ts";
import { firstWarnings, leaveOut } from "../../wiki-graphs/leave-out.ts";
import { batchWikis, groupByDatabase, sqlFileOf, wikiOfTexts } from "../../wiki-graphs/plan-wikis.ts";
import type { PlannedWiki, SqlText } from "../../wiki-graphs/wiki-graph.ts";

/** What the plan says about how the input is divided. */
type Division = Pick<ParsePlan, "texts" | "splitSize" | "splits" | "partitions" | "linksInSplit" | "batches">;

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

function divideIntoSplits(
  texts: PreparedText[],
  bytesPerLink: number,
  given: number | undefined,
  task: Task,
): Division {
  const { shrinks } = task.state;
  const sized = texts.map(({ text }) => text);
  const { splitSize, linksInSplit, links } = splitSizeFor(sized, bytesPerLink, given, task.capacity, shrinks.splits);
  let splits = 0;
  const planned = texts.map(({ text, layout }) => {
    const firstSplit = splits;
    splits += splitCount(text, splitSize);
    return { text, layout, firstSplit, splits: splits - firstSplit };
  });
  return {
    texts: planned,
    splitSize,
    splits,
    partitions: partitionCount(links, shrinks.partitions),
    linksInSplit,
    batches: [],
  };
}

function divideIntoBatches(wikis: PlannedWiki[], name: string): Division {
  return { texts: [], splitSize: 0, splits: 0, partitions: 0, linksInSplit: 0, batches: batchWikis(wikis, name) };
}

/** Returns the wikis of a ranking by item. It adds to `notes` and `warnings` what the user should know about them. */
async function wikisByItem(
  texts: SqlText[],
  request: SurveyedRequest,
  task: Task,
  notes: string[],
  warnings: string[],
): Promise<PlannedWiki[]> {
  const { options } = request;
  const wikis = [...request.wikis];
  for (const [name, own] of groupByDatabase(texts)) {
    try {
      (await loadFormat("sql")).reconcile?.(own, options);
      wikis.push(wikiOfTexts(name, own, options));
    } catch (error) {
      warnings.push(leaveOut(name, error, options));
    }
  }
  for (const label of options.labels ?? []) {
    if (!wikis.some(({ name }) => name === label)) notes.push(`--labels names ${label}, which is not among the wikis`);
  }
  for (const { name, memory } of wikis.filter((wiki) => !fitsInMemory(wiki.memory, task.capacity.memory))) {
    notes.push(
      `${name} is joined in one piece, which may take ${Math.ceil(memory / 2 ** 20)} MiB, more than the run was given`,
    );
  }
  return wikis;
}

export const step: WorkStep<"plan"> = {
  async run(task) {
    const request = await task.result("survey");
    const { options, name } = request;
    const found = await findingsOf(task);
    if (found.damage.length > 0 && !options.allowPartial)
      throw damageError(found.damage[0].name, found.damage[0].fault);
    const warnings = [...request.failures, ...found.damage.map(({ name, fault }) => faultMessage(name, fault))];
    const noDataError = (): BadInput =>
      new BadInput(
        [
          ...firstWarnings(warnings),
          `${name} holds no dump and no list of links.\nCheck that it is the right input.`,
        ].join("\n"),
      );
    if (found.texts.length === 0 && request.wikis.length === 0) throw noDataError();

    const none: PreparedTexts = { format: "sql", texts: [], skipped: [], notes: [] };
    const prepared = found.texts.length > 0 ? await prepareTexts(found.texts, name, options, task.store) : none;
    const { texts } = prepared;
    const notes = [...request.notes, ...found.notes, ...prepared.notes];
    const common = { format: prepared.format, skipped: [...found.skipped, ...prepared.skipped], notes, warnings };
    if (options.byItem) {
      const wikis = await wikisByItem(texts as SqlText[], request, task, notes, warnings);
      if (wikis.length === 0) throw noDataError();
      return { result: { ...common, ...divideIntoBatches(wikis, name) } };
    }

    const format = await loadFormat(prepared.format);
    format.reconcile?.(texts, options);
    if (texts.length === 0) throw noDataError();
    const sites = texts.flatMap(({ layout }) => format.site?.(layout) ?? []);
    const wikiNames = new Set(sites.flatMap((site) => site.name ?? []));
    if (wikiNames.size > 1) {
      notes.push(
        `the inputs are of several wikis (${[...wikiNames].join(", ")}); pages of one title were taken for one page`,
      );
    }
    const [site] = sites;
    const sqlTexts = prepared.format === "sql" ? (texts as SqlText[]) : [];
    // `survey` leaves gzip files in place only once it has decided that the join is made in memory.
    const inMemory =
      sqlTexts.some(({ text }) => text.codec === "gzip") ||
      (sqlTexts.length > 0 && joinsInMemory(sqlTexts.map(sqlFileOf), options, task.capacity.memory));
    const division = inMemory
      ? divideIntoBatches([wikiOfTexts(site?.name ?? "", sqlTexts, options)], name)
      : divideIntoSplits(texts, format.bytesPerLink, options.splitSize, task);
    return { result: { ...common, site, dumpDate: dumpDateOf(sqlTexts.map((text) => text.name)), ...division } };
  },

  nextState(plan, state, { capacity }) {
    const inputBytes = sum(plan.texts.map(({ text }) => text.size));
    const joinBytes = plan.batches.flat().reduce((max, { memory }) => Math.max(max, memory), 0);
    return withFanOuts(
      { ...state, inputBytes },
      {
        splits: fanOutOf(plan.splits, parseBytes(plan.linksInSplit), capacity),
        batches: fanOutOf(plan.batches.length, joinBytes, capacity),
      },
    );
  },
};
