// Verifies the result files, copies them to the results' folder and writes the report. It writes `summary.json` last,
// because a folder counts as results only once that file is there.

import pMap from "p-map";
import { upTo } from "../../base/arrays.ts";
import { rankedBlocksStep } from "../../pipeline/degrees.ts";
import type { ControlStep } from "../../pipeline/step.ts";
import { STEP_NAMES, STEPS, type StepName } from "../../pipeline/step-table.ts";
import { summarise } from "../../pipeline/summarise.ts";
import { Task } from "../../pipeline/task.ts";
import { titleIndexOf, titleStepOf } from "../../pipeline/titles.ts";
import { changedTitles, MAX_TOP_PAGES } from "../../report/data.ts";
import { renderReport } from "../../report/html.ts";
import { resolveResultFile } from "../../results/address.ts";
import type { Changes } from "../../results/changes.ts";
import { type ResultFile, verifyChecksum } from "../../results/checksummed-file.ts";
import { addDensities } from "../../results/density.ts";
import { CHANGES, exportsOf, REPORT, resultFilesOf } from "../../results/files.ts";
import { type GraphPart, graphFilePath } from "../../results/graph-files.ts";
import { MANIFEST, requireUnchanged } from "../../results/manifest.ts";
import { readTopPages } from "../../results/rows.ts";
import type { Summary } from "../../results/summary.ts";
import { readJson, writeJson } from "../../store/json.ts";
import { Pack } from "../../store/pack.ts";
import type { Store } from "../../store/store.ts";

/** A file's name among the results, and where it lies now. */
interface Copy {
  name: string;
  store: Store;
  key: string;
}

/** Lists the packs that make up `graph/`. They are the tasks' own packs under other names. */
async function graphCopies(task: Task): Promise<Copy[]> {
  const [{ stored }, graph] = await Promise.all([task.result("survey"), task.result("shard")]);
  const { grid, pageStarts, dangling } = graph;
  const of = (part: GraphPart, step: StepName, count: number, extension = "pack"): Copy[] =>
    upTo(count).map((index) => ({
      name: graphFilePath(part, index),
      store: task.store,
      key: task.key(step, index, extension),
    }));
  const titles = of("titles", titleStepOf(graph), pageStarts.length - 1, "titles");
  return [
    ...(stored
      ? await pMap(titles, async ({ name }) => ({
          name,
          ...(await resolveResultFile(stored.address, name, task.store)),
        }))
      : titles),
    ...of("links", "build", grid.bands),
    ...of("ranked", "amend", rankedBlocksStep(dangling) === "amend" ? grid.bands : 0),
    ...of("pages", "weigh", grid.shards),
    ...of("scores", grid.shards > 1 ? "reduce" : "solve", grid.shards),
  ];
}

async function report(task: Task, summary: Summary, written: readonly ResultFile[]): Promise<Uint8Array[]> {
  const compared = written.find(({ name }) => name === CHANGES);
  const [sorted, top, changes] = await Promise.all([
    task.results("sort", summary.partitions),
    readTopPages(task.store, (await task.result("merge")).key, MAX_TOP_PAGES),
    compared && readJson<Changes>(task.store, compared.key),
  ]);
  const steps = Object.fromEntries(
    STEP_NAMES.map((name) => [name, { description: STEPS[name].description, inRound: STEPS[name].scope === "round" }]),
  );
  const shown = [...top.map(({ title }) => title), ...changedTitles(changes)];
  const labelWikis = summary.options.byItem ? await (await titleIndexOf(task)).labelWikis(shown) : undefined;
  const density = addDensities(sorted.map((partition) => partition.density));
  return renderReport({ summary, top, changes, steps, density, labelWikis });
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

export const step: ControlStep<"publish"> = {
  async control(state, context) {
    const task = new Task("publish", state, context);
    const { store } = task;
    const request = await task.result("survey");
    const written = [await task.result("merge"), ...(await task.results("export", exportsOf(request).length))];
    const graph = await graphCopies(task);
    const copies = [...written.map(({ name, key }) => ({ name, key, store })), ...graph];
    const copy = ({ name, key, store: from }: Copy): Promise<void> =>
      from === store ? store.copy(key, request.results + name) : store.write(request.results + name, from.stream(key));

    // No file is copied until all are known to be sound.
    const checks = [
      ...written.map((file) => () => verifyChecksum(store, file)),
      ...graph.map((file) => async () => (await Pack.open(file.store, file.key)).verifyAll()),
    ];
    const verified = await runUntilPause(task, checks, state.verified);
    if (verified < checks.length) return { ...state, again: true, verified };
    const { summary, manifest } = await summarise(task, [...graph.map(({ name }) => name), ...resultFilesOf(request)]);
    const page = await report(task, summary, written);
    await withdrawOtherResults(store, request.results, manifest.id);
    const copied = await runUntilPause(
      task,
      copies.map((file) => () => copy(file)),
      state.copied,
    );
    if (copied < copies.length) return { ...state, again: true, verified, copied };
    await store.write(request.results + REPORT, page);
    if (request.stored) await requireUnchanged(request.stored.address, request.stored.manifest, request.name, store);
    await writeJson(store, request.results + MANIFEST, manifest);
    await writeJson(store, `${request.results}summary.json`, summary);
    return { work: state.work, shrinks: state.shrinks, round: summary.rounds, again: false, results: request.results };
  },
};
