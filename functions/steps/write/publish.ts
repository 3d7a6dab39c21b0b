// Checks the result files, copies them to the results' folder and writes the report. `summary.json` comes last, and
// makes them visible.
import pMap from "p-map";
import { upTo } from "../../base/arrays.ts";
import { rankedBlocksStep } from "../../pipeline/degrees.ts";
import type { ControlStep } from "../../pipeline/step.ts";
import type { StepName } from "../../pipeline/step-table.ts";
import { summarise } from "../../pipeline/summarise.ts";
import { Task } from "../../pipeline/task.ts";
import { TOP_PAGES } from "../../report/data.ts";
import { reportOf } from "../../report/html.ts";
import type { Changes } from "../../results/changes.ts";
import { type ResultFile, verifyChecksum } from "../../results/checksummed-file.ts";
import { addDensities } from "../../results/density.ts";
import { CHANGES, exportsOf, REPORT, resultFilesOf } from "../../results/files.ts";
import { type GraphPart, graphFile, MANIFEST, requireUnchanged, resultFile } from "../../results/manifest.ts";
import { topPages } from "../../results/rows.ts";
import type { Summary } from "../../results/summary.ts";
import { readJson, writeJson } from "../../store/json.ts";
import { Pack } from "../../store/pack.ts";
import type { Store } from "../../store/store.ts";

interface Copy {
  name: string;
  store: Store;
  key: string;
}

async function graphCopies(task: Task): Promise<Copy[]> {
  const [{ stored }, { grid, pageStarts, dangling }] = await Promise.all([task.result("survey"), task.result("shard")]);
  const of = (part: GraphPart, step: StepName, count: number, ending = "pack"): Copy[] =>
    upTo(count).map((index) => ({
      name: graphFile(part, index),
      store: task.store,
      key: task.key(step, index, ending),
    }));
  const titles = of("titles", "number", pageStarts.length - 1, "titles");
  return [
    ...(stored
      ? await pMap(titles, async ({ name }) => ({ name, ...(await resultFile(stored.address, name, task.store)) }))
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
    topPages(task.store, (await task.result("merge")).key, TOP_PAGES),
    compared && readJson<Changes>(task.store, compared.key),
  ]);
  return reportOf({ summary, top, changes, density: addDensities(sorted.map(({ density }) => density)) });
}

/** Another run's results in the same folder must not look whole while their files are being replaced. */
async function withdrawOthers(store: Store, folder: string, id: string): Promise<void> {
  const key = `${folder}summary.json`;
  if (!(await store.stat(key))) return;
  const manifest = (await store.stat(folder + MANIFEST)) && Buffer.from(await store.read(folder + MANIFEST));
  // As text, so that a damaged manifest counts as another run's.
  if (!manifest?.includes(JSON.stringify(id))) await store.delete([key]);
}

/** Does the chores from `first` on, at least one, and returns how many are done. */
async function doWhileThereIsTime(task: Task, chores: (() => Promise<void>)[], first = 0): Promise<number> {
  let next = first;
  function* started(): Iterable<() => Promise<void>> {
    while (next < chores.length && (next === first || !task.mustPause())) yield chores[next++];
  }
  await pMap(started(), (chore) => chore(), { concurrency: 8 });
  return next;
}

export const step: ControlStep = {
  async steer(state, context) {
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
    const checked = await doWhileThereIsTime(task, checks, state.checked);
    if (checked < checks.length) return { ...state, again: true, checked };
    const { summary, manifest } = await summarise(task, [...graph.map(({ name }) => name), ...resultFilesOf(request)]);
    const page = await report(task, summary, written);
    await withdrawOthers(store, request.results, manifest.id);
    const copied = await doWhileThereIsTime(
      task,
      copies.map((file) => () => copy(file)),
      state.copied,
    );
    if (copied < copies.length) return { ...state, again: true, checked, copied };
    await store.write(request.results + REPORT, page);
    if (request.stored) await requireUnchanged(request.stored.address, request.stored.manifest, request.name, store);
    await writeJson(store, request.results + MANIFEST, manifest);
    await writeJson(store, `${request.results}summary.json`, summary);
    return { work: state.work, shrinks: state.shrinks, round: summary.rounds, again: false, results: request.results };
  },
};
