// Walks the definition at sizes that no test could rank. The steps' work is left out; their messages are made as theirs are.

import { expect, test } from "vitest";
import { LIMITS } from "../../functions/base/limits.ts";
import { afterTask, fanOutOf, withFanOuts } from "../../functions/pipeline/fan-out.ts";
import { NO_SHRINKS, startOfPass } from "../../functions/pipeline/state.ts";
import { step as check } from "../../functions/steps/rank/check.ts";
import { definition } from "../../statemachine/definition.ts";
import { interpret } from "../../statemachine/embedded/interpret.ts";
import { EVENTS, statesOf } from "./history.ts";

const machine = definition(String);
const states = statesOf(machine);
const capacity = { memory: 3008 * 2 ** 20, shared: false, concurrency: 10, threads: 2 };
const fanOuts = (state, counts) =>
  withFanOuts(
    state,
    Object.fromEntries(Object.entries(counts).map(([name, count]) => [name, fanOutOf(count, 0, capacity)])),
  );

async function walk({ splits, partitions, shards, rounds }) {
  let checked = 0;
  const answers = {
    survey: () => {
      const work = `work/${"r".repeat(80)}/0123456789abcdef/`;
      return fanOuts(startOfPass({ work, shrinks: NO_SHRINKS, stored: false, repairs: 0 }), { streams: splits });
    },
    plan: (state) => fanOuts({ ...state, inputBytes: 2 ** 40 }, { splits, batches: 0 }),
    gather: (state) => fanOuts(state, { partitions }),
    tally: (state) => ({ ...state, declaresPages: true }),
    shard: (state) =>
      fanOuts(
        { ...state, dangling: "prune", sharded: true },
        { routes: splits, bands: shards, shards, ranges: partitions, exports: 4 * partitions + shards, one: 1 },
      ),
    locate: (state) => ({ ...state, converged: checked === rounds, round: checked + 1 }),
    check: (state) => {
      checked = state.round;
      return check.nextState(
        { solver: { round: checked, done: checked === rounds, errorBound: Math.PI / 1e7 } },
        state,
      );
    },
  };
  const tasks = {};
  const events = new Map();
  let payload = 0;
  const weigh = (value) => {
    payload = Math.max(payload, Buffer.byteLength(JSON.stringify(value)));
    return value;
  };
  await interpret(
    machine,
    { inputs: ["s3://bucket/key"] },
    {
      name: "execution",
      async call(message) {
        const { step, state } = weigh(message);
        tasks[step] = (tasks[step] ?? 0) + 1;
        if (state.task !== undefined) return afterTask(state);
        return { again: false, ...(answers[step]?.(state) ?? state) };
      },
      entered(name, input, execution) {
        const { Type, ItemsPath, ItemProcessor } = states[name];
        weigh(input);
        if (Type === "Map") {
          expect(ItemProcessor.ProcessorConfig.Mode).toBe("DISTRIBUTED");
          // The items' outputs are gathered before they are thrown away.
          weigh(input.fanOuts[ItemsPath.split(".")[2]].items.map(() => false));
        }
        // As if every task were tried twice.
        const more = EVENTS[Type] + (Type === "Task" ? EVENTS.retry : 0);
        events.set(execution, (events.get(execution) ?? EVENTS.execution) + more);
      },
    },
  );
  return { tasks, payload, events: [...events.values()].reduce((a, b) => Math.max(a, b)) };
}

test.each([
  { splits: 5000, partitions: 256, shards: 64, rounds: 1000 },
  { splits: 50_000, partitions: 4096, shards: LIMITS.shards, rounds: 3 },
  { splits: 1, partitions: 1, shards: 2, rounds: 10_000 },
])(
  "with $splits splits, $shards shards and $rounds rounds, no payload passes 64 KiB and no history 25,000 events",
  async (size) => {
    const { tasks, payload, events } = await walk(size);
    const { splits, shards, rounds } = size;
    expect(tasks).toMatchObject({
      parse: splits,
      scatter: splits,
      map: shards * rounds,
      reduce: shards * rounds,
      check: rounds,
      publish: 1,
    });
    expect(payload).toBeLessThanOrEqual(64 * 1024);
    expect(events).toBeLessThanOrEqual(25_000);
  },
);

test("Lambda's time-outs, crashes and throttling are retried with back-off and jitter, and bad input never is", () => {
  const tasks = Object.values(states).filter(({ Type }) => Type === "Task");
  expect(tasks.length).toBeGreaterThan(20);
  for (const { Retry } of tasks) {
    const retrier = (name) =>
      Retry.find(({ ErrorEquals }) => ErrorEquals.includes(name) || ErrorEquals[0] === "States.ALL");
    expect(retrier("BadInput").MaxAttempts).toBe(0);
    for (const name of ["TooManyRequestsException", "ServiceException", "Unknown"]
      .map((kind) => `Lambda.${kind}`)
      .concat("Sandbox.Timedout", "Runtime.ExitError")) {
      expect(retrier(name)).toMatchObject({ BackoffRate: 2, JitterStrategy: "FULL" });
      expect(retrier(name).MaxAttempts).toBeGreaterThan(0);
    }
  }
});
