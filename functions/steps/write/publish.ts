// Verifies the result files, puts them into the results' folder and writes the report. It writes `summary.json` last,
// because a folder counts as results only once that file is there.

import { deserialize } from "node:v8";
import pMap from "p-map";
import { NotFound } from "../../base/errors.ts";
import { type GraphPack, listGraphPacks, verifyPack } from "../../pipeline/graph-packs.ts";
import { type ResultPart, ranksFileOf, verifyPart } from "../../pipeline/result-parts.ts";
import { hasStamp } from "../../pipeline/stamps.ts";
import type { RunState } from "../../pipeline/state.ts";
import type { ControlStep } from "../../pipeline/step.ts";
import { STEP_NAMES, STEPS } from "../../pipeline/step-table.ts";
import { summarise, withOwnStage } from "../../pipeline/summarise.ts";
import { PARALLEL_READS, Task, type TaskPack } from "../../pipeline/task.ts";
import { titleIndexOf } from "../../pipeline/titles.ts";
import { exportTasksOf, rangesOf } from "../../pipeline/write-tasks.ts";
import { changedTitles, MAX_TOP_PAGES } from "../../report/data.ts";
import { renderReport } from "../../report/html.ts";
import type { Changes } from "../../results/changes.ts";
import { columnsWith } from "../../results/columns.ts";
import { addDensities } from "../../results/density.ts";
import { CHANGES, exportsOf, REPORT, resultFilesOf } from "../../results/files.ts";
import { MANIFEST, requireUnchanged } from "../../results/manifest.ts";
import { readTopPages } from "../../results/rows.ts";
import type { Summary } from "../../results/summary.ts";
import { readJson, writeJson } from "../../store/json.ts";
import type { Store } from "../../store/store.ts";

/** A result file that is still in parts. */
interface PartedFile {
  name: string;
  parts: ResultPart[];
  /** The bytes that follow the last part. */
  tail?: Uint8Array;
}

async function parquetFooter(task: Task, packs: TaskPack<"export">[]): Promise<Uint8Array> {
  const { encodeParquetFooter } = await import("../../exports/parquet.ts");
  const parts = await pMap(
    packs,
    async (pack) => ({ size: pack.meta.result.size, groups: deserialize(await pack.read("rowGroups")) }),
    PARALLEL_READS,
  );
  return encodeParquetFooter(columnsWith((await task.result("sort")).optionalColumns), parts);
}

async function listExports(task: Task): Promise<PartedFile[]> {
  const request = await task.result("survey");
  const tasks = exportTasksOf(request, await task.result("shard"), task.state.shrinks);
  const all = await task.openAll("export", tasks.length);
  return pMap(exportsOf(request), async (name) => {
    const packs = all.filter((_, index) => tasks[index].name === name);
    const tail = name === "ranks.parquet" ? await parquetFooter(task, packs) : undefined;
    return { name, parts: packs.map(({ meta }) => meta.result), tail };
  });
}

/** Reads what the report shows besides the summary. `files` starts with `ranks.tsv`. */
async function readReportContent(
  task: Task,
  summary: Summary,
  files: readonly PartedFile[],
): Promise<Omit<Parameters<typeof renderReport>[0], "summary">> {
  const ranks = ranksFileOf(task, files[0].parts);
  const compared = files.find(({ name }) => name === CHANGES);
  const [sorted, top, changes] = await Promise.all([
    task.results("sort", summary.partitions),
    readTopPages(ranks.store, ranks.key, MAX_TOP_PAGES),
    compared && readJson<Changes>(task.store, compared.parts[0].key),
  ]);
  const steps = Object.fromEntries(
    STEP_NAMES.map((name) => [name, { description: STEPS[name].description, inRound: STEPS[name].scope === "round" }]),
  );
  const shown = [...top.map(({ title }) => title), ...changedTitles(changes)];
  const labelWikis = summary.options.byItem ? await (await titleIndexOf(task)).labelWikis(shown) : undefined;
  const density = addDensities(sorted.map((partition) => partition.density));
  return { top, changes, steps, density, labelWikis };
}

/** Deletes another run's summary from the folder, so that its results do not look whole while they are replaced. */
async function withdrawOtherResults(store: Store, folder: string, id: string): Promise<void> {
  const key = `${folder}summary.json`;
  if (!(await store.stat(key))) return;
  const manifest = (await store.stat(folder + MANIFEST)) && Buffer.from(await store.read(folder + MANIFEST));
  // The manifest is searched as text, so that a damaged one counts as another run's and causes no error.
  if (!manifest?.includes(JSON.stringify(id))) await store.delete([key]);
}

/** Runs the actions from index `first` on until the task must pause, but at least one. It returns how many are done. */
async function runUntilPause(task: Task, actions: (() => Promise<void>)[], first: number): Promise<number> {
  let next = first;
  function* started(): Iterable<() => Promise<void>> {
    while (next < actions.length && (next === first || !task.mustPause())) yield actions[next++];
  }
  await pMap(started(), (action) => action(), { concurrency: 8 });
  return next;
}

type Joining = Pick<RunState, "joined" | "token">;

/** Joins the files' parts in `folder`, from where the last call stopped and until the task must pause. */
async function joinUntilPause(task: Task, files: PartedFile[], folder: string, before: Joining): Promise<Joining> {
  let { joined, token } = before;
  for (const { name, parts, tail } of files.slice(joined)) {
    if (joined > before.joined && task.mustPause()) break;
    if (parts.length === 1 && !tail) await task.store.copy(parts[0].key, folder + name);
    else token = await task.store.concatenate(parts, folder + name, { tail, token, mustPause: () => task.mustPause() });
    if (token) break;
    joined++;
  }
  return { joined, token };
}

export const step: ControlStep<"publish"> = {
  async control(state, context) {
    const task = new Task("publish", state, context);
    const { store } = task;
    const request = await task.result("survey");
    const merged = await task.results("merge", rangesOf(await task.result("shard"), state.shrinks));
    const files = [{ name: "ranks.tsv", parts: merged.map(({ part }) => part) }, ...(await listExports(task))];
    const graph = await listGraphPacks(task);

    // Nothing is published until all files are known to be sound.
    const stamps = new Map(merged.flatMap(({ stamps }) => Object.entries(stamps)));
    const checks = [
      ...files.flatMap(({ parts }) => parts).map((part) => () => verifyPart(task, part)),
      ...graph.map((pack) => async () => {
        if (!(await hasStamp(task, pack.store, pack.key, stamps.get(pack.name)))) await verifyPack(pack);
      }),
    ];
    const verified = await runUntilPause(task, checks, state.verified);
    if (verified < checks.length) return { ...state, again: true, verified };
    const names = [...graph.map(({ name }) => name), ...resultFilesOf(request)];
    const { summary, manifest } = await summarise(task, names);
    // A part may have been lost since an earlier call verified it. Verifying it again has it made again.
    async function nameLostPart(error: unknown): Promise<never> {
      if (error instanceof NotFound)
        for (const part of files.flatMap(({ parts }) => parts)) await verifyPart(task, part);
      throw error;
    }
    const content = await readReportContent(task, summary, files).catch(nameLostPart);
    await withdrawOtherResults(store, request.results, manifest.id);

    const joining = await joinUntilPause(task, files, request.results, state).catch(nameLostPart);
    if (joining.joined < files.length) return { ...state, again: true, verified, ...joining };
    const copy = ({ name, key, store: from }: GraphPack): Promise<void> =>
      from === store ? store.copy(key, request.results + name) : store.write(request.results + name, from.stream(key));
    const copied = await runUntilPause(
      task,
      graph.map((pack) => () => copy(pack)),
      state.copied,
    );
    if (copied < graph.length) return { ...state, again: true, verified, ...joining, copied };
    const final = withOwnStage(summary, task);
    await store.write(request.results + REPORT, await renderReport({ ...content, summary: final }));
    if (request.stored) await requireUnchanged(request.stored.address, request.stored.manifest, request.name, store);
    await writeJson(store, request.results + MANIFEST, manifest);
    await writeJson(store, `${request.results}summary.json`, final);
    return { work: state.work, shrinks: state.shrinks, round: summary.rounds, again: false, results: request.results };
  },
};
