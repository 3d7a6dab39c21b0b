import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { readProgress } from "../../functions/pipeline/progress.ts";
import { STEP_NAMES, STEPS } from "../../functions/pipeline/step-table.ts";
import { runStep } from "../../functions/steps/run.ts";
import { definition } from "../../statemachine/definition.ts";
import { statesOf } from "../infra/history.ts";
import { CAPACITY, rankInProcess } from "./in-process.ts";

test("the files in the phases' folders are exactly the steps of the table", () => {
  const files = readdirSync("functions/steps", { recursive: true }).filter((file) => /\/.*\.ts$/.test(file));
  expect(files.sort()).toEqual(STEP_NAMES.map((name) => `${STEPS[name].phase}/${name}.ts`).sort());
});

test("the definition calls every step of the table", () => {
  const called = Object.values(statesOf(definition(String))).flatMap(({ Parameters }) => Parameters?.step ?? []);
  expect(new Set(called)).toEqual(new Set(STEP_NAMES));
});

const BEFORE_ROUNDS = "plan parse gather resolve tally scatter forward follow number shard route build";

test.each([
  [{}, `${BEFORE_ROUNDS} weigh count solve sort merge publish`],
  [
    { templates: "expand" },
    `${BEFORE_ROUNDS.replace("plan", "plan collect catalog")} weigh count solve sort merge publish`,
  ],
  [{ dangling: "backlink", export: "csv" }, `${BEFORE_ROUNDS} amend weigh count solve sort merge export publish`],
  [{ dangling: "prune", shards: 2 }, `${BEFORE_ROUNDS} prune amend weigh count map reduce check sort merge publish`],
])("with %j, the summary and a stack's progress name the steps that run", async (options, steps) => {
  const [called, shown] = [new Set(), new Set()];
  async function call(message, context) {
    if (message.step !== "locate") called.add(message.step);
    shown.add((await readProgress(context.store, "test")).step);
    return runStep(message, context);
  }
  const context = { capacity: { ...CAPACITY, concurrency: 1 } };
  const { summary } = await rankInProcess("examples/harbourwiki.xml", { ...options, iterations: 2 }, { call, context });
  const expected = ["survey", ...steps.split(" ")];
  expect([...called]).toEqual(expected);
  expect(summary.stages.map(({ name }) => name)).toEqual(expected);
  // A stack's progress shows a whole round as its first step.
  expect([...shown]).toEqual(expected.filter((step) => step !== "reduce" && step !== "check"));
});
