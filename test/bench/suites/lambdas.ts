// Each step's peak memory, with tasks planned for a new account's Lambdas.
import { execFile } from "node:child_process";
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { STEPS } from "../../../functions/pipeline/step-table.ts";
import { definition } from "../../../statemachine/definition.ts";
import { interpret } from "../../../statemachine/embedded/interpret.ts";
import { sqlDump, xmlDump } from "../inputs/dumps.ts";
import { sqlWorkload } from "../inputs/sql/workloads.ts";
import { OUT } from "../measure.ts";
import { heading, row, whole } from "../table.ts";

const SIZES = { small: 1024, large: 3008 };
const SETTING = { folder: OUT, capacity: { memory: SIZES.large * 2 ** 20, shared: false, concurrency: 2, threads: 2 } };

/** Gives `runs` a function that ranks with each task in a process of its own, and prints the steps' peaks. */
export async function measurePeaks(runs) {
  const peaks = new Map();
  async function call(message) {
    const script = fileURLToPath(new URL("../one-task.mjs", import.meta.url));
    const { stdout } = await promisify(execFile)(process.execPath, [
      script,
      JSON.stringify({ setting: SETTING, message }),
    ]);
    const { state, error, bytes } = JSON.parse(stdout);
    if (error) throw Object.assign(new Error(), error);
    peaks.set(message.step, Math.max(peaks.get(message.step) ?? 0, bytes));
    return state;
  }
  rmSync(OUT, { recursive: true, force: true });
  const rank = (request) => interpret(definition(String), request, { name: "bench", call });
  await runs(rank);
  rmSync(OUT, { recursive: true });

  heading("Step", "Peak, MiB", "Function, MiB");
  for (const [step, bytes] of peaks)
    row(`\`${step}\``, whole(Math.round(bytes / 2 ** 20)), whole(SIZES[STEPS[step].size]));
  const over = [...peaks].find(([step, bytes]) => bytes > SIZES[STEPS[step].size] * 2 ** 20);
  if (over) throw new Error(`${over[0]} does not fit its function`);
}

export async function lambdas({ articles }) {
  const inputs = [await xmlDump(articles, "")];
  await measurePeaks(async (rank) => {
    await rank({ inputs, results: "first", options: { export: ["csv", "parquet"] } });
    // The fewest shards make the largest tasks of the sharded loop, and of the dangling modes.
    await rank({
      inputs: ["store:first"],
      previous: "store:first",
      options: { shards: 2, dangling: "prune", tolerance: 0.01 },
    });
    // With a split size, SQL dumps are unpacked as streams. Without one, they are joined in memory.
    const tables = [await sqlDump(Math.min(articles, 70_000))];
    await rank({ inputs: tables, results: "streams", options: { splitSize: "16m" } });
    await rank({ inputs: [(await sqlWorkload("thirty")).folder], results: "items", options: { byItem: true } });
  });
}
