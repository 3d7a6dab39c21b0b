import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FolderStore } from "../../functions/store/folder.ts";
import { Pack } from "../../functions/store/pack.ts";
import { caseCount } from "../test-size.ts";
import { FAULTS, FaultSchedule } from "./fault-schedule.ts";
import { cleanRun, essenceIn, rankIn, storeFor, WORKLOADS } from "./workloads.ts";

const FULL_RUNS = 60;
const RUNS = caseCount(FULL_RUNS);

async function expectWhole(folder, workload, shrinks, story) {
  expect(essenceIn(folder), story).toEqual((await cleanRun(workload, shrinks)).essence);
  const graph = join(folder, "results/test/graph");
  for (const name of readdirSync(graph).filter((name) => name.endsWith(".pack")))
    await (await Pack.open(new FolderStore(graph), name)).verifyAll();
}

test.for(Object.keys(WORKLOADS))(
  "%s: whatever strikes, the run gives identical bytes, or fails cleanly and then resumes to them",
  { timeout: 6000 * Math.max(FULL_RUNS, RUNS) },
  async (name) => {
    const workload = WORKLOADS[name];
    const { requests } = await cleanRun(workload);
    const seen = new Set();
    let [faults, recovered] = [0, 0];
    for (let seed = 0; seed < RUNS; seed++) {
      const folder = storeFor(workload);
      const schedule = new FaultSchedule([name, seed], requests, 2 + (seed % 6));
      let end = await rankIn(folder, workload, schedule.call).catch((error) => error);
      await schedule.drain();
      const story = `seed ${seed}: ${schedule.struck.map((strike) => strike.join(" at ")).join("; ")}`;
      if (end instanceof Error) {
        // Two files cannot be made again from inside a run: the survey's findings, and the note of a failure.
        const damaged = /damaged|succeeds/.test(story) && /survey\/0\.pack|could not note why/.test(end.message);
        const excused = schedule.fatal || damaged;
        expect.soft(excused, `${story}\n${end.name}: ${end.message}`).toBe(true);
        expect(["BadInput", "TypeError"], story).not.toContain(end.name);
        expect(end.message, story).not.toMatch(/circles|undefined/);
        const published = existsSync(join(folder, "results/test/summary.json"));
        expect(!published || schedule.struck.some(([, task]) => task.startsWith("publish")), story).toBe(true);
        end = await rankIn(folder, workload).catch((error) => expect.fail(`${story}\n${error.message}`));
      } else recovered++;
      await expectWhole(folder, workload, end.shrinks, story);
      for (const [fault] of schedule.struck) seen.add(fault);
      faults += schedule.struck.length;
      rmSync(folder, { recursive: true });
    }
    if (process.env.FUZZ_RUNS) console.log(`${name}: ${faults} faults; ${recovered} of ${RUNS} schedules recovered`);
    // These two judge the schedules as a sample, which a quick run's few are too small for.
    if (RUNS < FULL_RUNS) return;
    expect(seen).toEqual(new Set(Object.keys(FAULTS)));
    expect(recovered / RUNS).toBeGreaterThan(0.6);
  },
);
