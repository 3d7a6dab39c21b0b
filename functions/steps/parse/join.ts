// Makes a wiki graph (see functions/wiki-graphs/wiki-graph.ts) for each wiki of one batch. For SQL dumps this step,
// `combine` and `label` take the place of all the steps from `parse` to `number`.
import { BadInput } from "../../base/errors.ts";
import type { Options } from "../../base/options.ts";
import { format as sqlFormat } from "../../formats/sql.ts";
import { prepareTexts } from "../../inputs/prepare-texts.ts";
import { withSqlInPlace } from "../../inputs/sql-gzip.ts";
import { type Input, survey } from "../../inputs/survey.ts";
import { PAUSED, type WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";
import { convertResults } from "../../wiki-graphs/from-results.ts";
import { leaveOut } from "../../wiki-graphs/leave-out.ts";
import { joinTables } from "../../wiki-graphs/read-tables.ts";
import type { JoinedWiki, PlannedWiki, SqlText, WikiGraphInfo } from "../../wiki-graphs/wiki-graph.ts";

/** Smaller dumps are parsed in less time than a second thread would save. */
const MIN_BYTES_TO_SCAN_AHEAD = 2 ** 24;
/** The share of the memory for links that are scanned ahead. It lies within the headroom that join-size.ts leaves. */
const SCAN_AHEAD_SHARE = 0.1;

/** Does for a listed wiki's files what `survey` and `plan` do for other inputs. Hundreds of wikis thus share the work. */
async function prepareFiles(wiki: string, files: Input[], options: Options, task: Task): Promise<SqlText[]> {
  const found = withSqlInPlace(await survey(files, options, task.store));
  const [other] = found.streams;
  if (other)
    throw new BadInput(`${other.name} does not start like a SQL dump in gzip: it is damaged.\nTry another --mirror.`);
  const texts = (await prepareTexts(found.texts, wiki, options, task.store)).texts as SqlText[];
  sqlFormat.reconcile?.(texts, options);
  return texts;
}

async function makeGraph(
  { name, source, bytes }: PlannedWiki,
  key: string,
  options: Options,
  task: Task,
): Promise<WikiGraphInfo> {
  const { store, capacity, context } = task;
  if ("results" in source) return convertResults(source.results, source.manifest, store, key);
  const texts = "texts" in source ? source.texts : await prepareFiles(name, source.files, options, task);
  const onRead = (written: number): void => context.onProgress?.({ written });
  const tasks = (await task.result("plan")).batches.length;
  const scansAhead = tasks < capacity.threads && bytes >= MIN_BYTES_TO_SCAN_AHEAD;
  const scanAheadBytes = scansAhead ? (SCAN_AHEAD_SHARE * capacity.memory) / tasks : 0;
  return joinTables(texts, { options, store, memory: capacity.memory, scanAheadBytes, onRead }, key);
}

export const step: WorkStep<"join"> = {
  async run(task) {
    const [{ options }, { batches }] = await Promise.all([task.result("survey"), task.result("plan")]);
    const wikis: JoinedWiki[] = [];
    const warnings: string[] = [];
    let madeInThisCall = 0;
    for (const [index, wiki] of batches[task.index].entries()) {
      const { name, date, source } = wiki;
      const key = "graphKey" in source ? source.graphKey : task.ownKey(`wiki-${index}`);
      // The graphs that are there serve as this task's checkpoint.
      let info = (await task.tryOpen<WikiGraphInfo>(key))?.meta;
      if (!info && madeInThisCall > 0 && task.mustPause()) return PAUSED;
      try {
        if (!info) {
          info = await makeGraph(wiki, key, options, task);
          madeInThisCall++;
        }
        wikis.push({ name, date, key, ...info });
      } catch (error) {
        warnings.push(leaveOut(name, error, options));
      }
    }
    return { result: { wikis, warnings } };
  },
};
