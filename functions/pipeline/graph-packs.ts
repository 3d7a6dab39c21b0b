// Lists and verifies the packs that make up `graph/` in the results. They are the tasks' own packs under other names.
import pMap from "p-map";
import { upTo } from "../base/arrays.ts";
import { resolveResultFile } from "../results/address.ts";
import { type GraphPart, graphFilePath } from "../results/graph-files.ts";
import { Pack } from "../store/pack.ts";
import type { Store } from "../store/store.ts";
import { rankedBlocksStep } from "./degrees.ts";
import type { StepName } from "./step-table.ts";
import type { Task } from "./task.ts";
import { titleStepOf } from "./titles.ts";

/** A pack's name among the results, and where it lies now. */
export interface GraphPack {
  name: string;
  store: Store;
  key: string;
}

export async function listGraphPacks(task: Task): Promise<GraphPack[]> {
  const [{ stored }, graph] = await Promise.all([task.result("survey"), task.result("shard")]);
  const { grid, pageStarts, dangling } = graph;
  const of = (part: GraphPart, step: StepName, count: number, extension = "pack"): GraphPack[] =>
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

/** Reads the whole pack, and throws `DamagedFile` if it is missing or fails a checksum. */
export async function verifyPack({ store, key }: GraphPack): Promise<void> {
  await (await Pack.open(store, key)).verifyAll();
}
