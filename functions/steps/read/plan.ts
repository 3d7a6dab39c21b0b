// Detects the format and reads the head of each text. It then divides the texts into splits for `parse`, or, for SQL
// that is joined in memory, the wikis into batches for `join`.
import { sum } from "../../base/arrays.ts";
import { BadInput } from "../../base/errors.ts";
import type { Options } from "../../base/options.ts";
import { bytesPerLinkOf, expandsTemplates } from "../../formats/expansion.ts";
import type { Format } from "../../formats/format.ts";
import { loadFormat } from "../../formats/registry.ts";
import { dumpDateOf, parseDumpName } from "../../formats/sql/file-names.ts";
import { sortCompanions } from "../../inputs/companions.ts";
import { damageError, faultMessage } from "../../inputs/fault-message.ts";
import { RESULTS } from "../../inputs/file-names.ts";
import type { Findings, Skipped } from "../../inputs/findings.ts";
import { type PreparedText, type PreparedTexts, prepareNodeLists, prepareTexts } from "../../inputs/prepare-texts.ts";
import type { Text } from "../../inputs/text.ts";
import { fanOutOf, fanOutOfUnequal, withFanOuts } from "../../pipeline/fan-out.ts";
import type { ParsePlan, SurveyedRequest } from "../../pipeline/receipts.ts";
import { parseBytes, partitionCount, splitCount, splitSizeFor } from "../../pipeline/sizing.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";
import { knownNamespacesNote } from "../../wiki/content-namespaces.ts";
import { refuseSeveralWikis } from "../../wiki/same-wiki.ts";
import { fitsInMemory, joinsInMemory } from "../../wiki-graphs/join-size.ts";
import { firstWarnings, leaveOut } from "../../wiki-graphs/leave-out.ts";
import { batchWikis, groupByDatabase, noteMixedDates, sqlFileOf, wikiOfTexts } from "../../wiki-graphs/plan-wikis.ts";
import type { PlannedWiki, SqlText } from "../../wiki-graphs/wiki-graph.ts";

/** What the plan says about how the input is divided. */
type Division = Pick<ParsePlan, "texts" | "splitSize" | "splits" | "partitions" | "linksInSplit" | "batches">;

/** Merges what `survey` and all tasks of `unpack` have found. */
async function findingsOf(task: Task): Promise<Findings> {
  const { survey } = await task.result("survey");
  const unpacked = (await task.results("unpack", survey.streams.length)).map((found, stream) => ({
    ...found,
    texts: found.texts.map((text) => ({ ...text, listsNodes: survey.streams[stream].listsNodes })),
  }));
  const all = [survey, ...unpacked];
  return {
    texts: all.flatMap(({ texts }) => texts),
    skipped: all.flatMap(({ skipped }) => skipped),
    notes: all.flatMap(({ notes }) => notes),
    damage: all.flatMap(({ damage }) => damage),
  };
}

function divideIntoSplits(texts: PreparedText[], format: Format, options: Options, task: Task): Division {
  const { shrinks } = task.state;
  const sized = texts.map(({ text }) => text);
  const sizeFor = (wanted: number | undefined, times: number): ReturnType<typeof splitSizeFor> =>
    splitSizeFor(sized, bytesPerLinkOf(format, options), wanted, task.capacity, times);
  const isWhole = (text: Text): boolean => "readWhole" in format && !text.listsNodes;
  const { splitSize, links } = sizeFor(options.splitSize, shrinks.splits);
  const largestSplit = sized.filter(isWhole).reduce((largest, { size }) => Math.max(largest, size), splitSize);
  const { linksInSplit } = sizeFor(largestSplit, 0);
  let splits = 0;
  const planned = texts.map(({ text, layout }) => {
    const firstSplit = splits;
    splits += isWhole(text) ? 1 : splitCount(text, splitSize);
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

/** Returns the skipped files that are empty, but are named as one of the tables that a wiki needs by item. */
function emptyTables(skipped: readonly Skipped[]): { name: string; wiki: string }[] {
  return skipped.flatMap(({ name, why }) => {
    const wiki = parseDumpName(name)?.database;
    return wiki && why === "empty" && /-(page|pagelinks|redirect|page_props)\.sql[.\w]*$/.test(name)
      ? [{ name, wiki }]
      : [];
  });
}

/** Returns the wikis of a ranking by item. It adds to `notes` and `warnings` what the user should know about them. */
async function wikisByItem(
  texts: SqlText[],
  skipped: readonly Skipped[],
  request: SurveyedRequest,
  task: Task,
  notes: string[],
  warnings: string[],
): Promise<PlannedWiki[]> {
  const { options } = request;
  const wikis = [...request.wikis];
  const groups = groupByDatabase(texts);
  const empty = emptyTables(skipped);
  for (const name of new Set([...groups.keys(), ...empty.map(({ wiki }) => wiki)])) {
    const own = groups.get(name) ?? [];
    try {
      const emptyFile = empty.find(({ wiki }) => wiki === name)?.name;
      if (emptyFile) throw new BadInput(`${emptyFile} is empty.\nDownload it again, or delete it.`);
      (await loadFormat("sql")).reconcile?.(own, options);
      wikis.push(wikiOfTexts(name, own, options));
      notes.push(...noteMixedDates(own));
    } catch (error) {
      warnings.push(leaveOut(name, error, options));
    }
  }
  for (const { name } of skipped.filter(({ why }) => why === RESULTS)) {
    notes.push(`the results in ${name} were skipped; name that folder as an input to join them`);
  }
  for (const label of options.labels ?? []) {
    if (wikis.some(({ name }) => name === label)) continue;
    const meant = wikis.find(({ name }) => [label.toLowerCase(), `${label.toLowerCase()}wiki`].includes(name));
    notes.push(`--labels names ${label}, which is not among the wikis${meant ? `; did you mean ${meant.name}?` : ""}`);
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
    const files = await sortCompanions(found.texts, task.store);
    if (files.links.length === 0 && request.wikis.length === 0) throw noDataError();

    const none: PreparedTexts = { format: "sql", texts: [], skipped: [], notes: [] };
    const prepared = files.links.length > 0 ? await prepareTexts(files.links, name, options, task.store) : none;
    const { texts } = prepared;
    const notes = [...request.notes, ...found.notes, ...prepared.notes];
    const skipped = [...found.skipped, ...files.skipped, ...prepared.skipped];
    const common = { format: prepared.format, skipped, notes, warnings };
    if (options.byItem) {
      const wikis = await wikisByItem(texts as SqlText[], found.skipped, request, task, notes, warnings);
      if (wikis.length === 0) throw noDataError();
      return { result: { ...common, ...divideIntoBatches(wikis, name) } };
    }

    const format = await loadFormat(prepared.format);
    format.reconcile?.(texts, options);
    if (texts.length === 0) throw noDataError();
    const sites = texts.flatMap(({ name: file, layout }) => {
      const site = format.site?.(layout);
      return site ? [{ file, site }] : [];
    });
    refuseSeveralWikis(sites);
    const site = sites.at(0)?.site;
    const sqlTexts = prepared.format === "sql" ? (texts as SqlText[]) : [];
    const nodes =
      files.nodes.length > 0 ? await prepareNodeLists(files.nodes, prepared, options, task.store) : undefined;
    notes.push(...noteMixedDates(sqlTexts), ...(nodes?.notes ?? []));
    const namespacesNote = sqlTexts.length > 0 && knownNamespacesNote(site?.name, options.namespaces);
    if (namespacesNote) notes.push(namespacesNote);
    // `survey` leaves gzip files in place only once it has decided that the join is made in memory.
    const inMemory =
      sqlTexts.some(({ text }) => text.codec === "gzip") ||
      (sqlTexts.length > 0 && joinsInMemory(sqlTexts.map(sqlFileOf), options, task.capacity.memory));
    const division = inMemory
      ? divideIntoBatches([wikiOfTexts(site?.name ?? "", sqlTexts, options)], name)
      : divideIntoSplits([...(nodes?.texts ?? []), ...texts], format, options, task);
    const dumpDate = dumpDateOf(sqlTexts.map((text) => text.name));
    return {
      result: {
        ...common,
        nodesFormat: nodes?.format,
        site,
        dumpDate,
        expands: expandsTemplates(format, options),
        ...division,
      },
    };
  },

  nextState(plan, state, { capacity }) {
    const inputBytes = sum(plan.texts.map(({ text }) => text.size));
    const joinBytes = plan.batches.map((batch) => Math.max(...batch.map(({ memory }) => memory)));
    return withFanOuts(
      { ...state, inputBytes, expands: plan.expands === true },
      {
        splits: fanOutOf(plan.splits, parseBytes(plan.linksInSplit), capacity),
        batches: fanOutOfUnequal(joinBytes, capacity),
      },
    );
  },
};
