// The embedded interpreter against aws-local-stepfunctions, which shares no code with it.
import { StateMachine } from "aws-local-stepfunctions";
import { describe, expect, test } from "vitest";
import { fanOutOf, withFanOuts } from "../../functions/pipeline/fan-out.ts";
import { runStep } from "../../functions/steps/run.ts";
import { FolderStore } from "../../functions/store/folder.ts";
import { definition } from "../../statemachine/definition.ts";
import { interpret } from "../../statemachine/embedded/interpret.ts";
import { failure, taskOf } from "../faults/fault-schedule.ts";
import { dice } from "../faults/samples.ts";
import { cleanRun, essenceIn, storeFor, WORKLOADS } from "../faults/workloads.ts";
import { statesOf } from "../infra/history.ts";
import { CAPACITY } from "../pipeline/in-process.ts";

// The oracle is written for Node 22.
Promise.withResolvers ??= () => {
  const settlers = {};
  return { promise: new Promise((resolve, reject) => Object.assign(settlers, { resolve, reject })), ...settlers };
};

const MACHINE = definition((step) => `arn:aws:lambda:us-east-1:123456789012:function:${step}`);
const TASKS = Object.entries(statesOf(MACHINE)).flatMap(([name, { Type }]) => (Type === "Task" ? name : []));
const forEachTask = (value) => Object.fromEntries(TASKS.map((name) => [name, value]));
const ONE_AT_A_TIME = { ...CAPACITY, concurrency: 1 };

/** In the oracle `IsPresent: false` never holds, so it is given the same test in other words. */
const REWORDED = JSON.parse(JSON.stringify(MACHINE), (_, rule) =>
  rule?.IsPresent === false ? { Not: { Variable: rule.Variable, IsPresent: true }, Next: rule.Next } : rule,
);

const RUNNERS = {
  ours: (input, call) => interpret(MACHINE, input, { name: "test", call, wait: async () => {} }),
  async oracle(input, call) {
    // A task without a local handler would call AWS, so every task has one.
    const overrides = { taskResourceLocalHandlers: forEachTask(call), retryIntervalOverrides: forEachTask(0) };
    const machine = new StateMachine(REWORDED, { validationOptions: { noValidate: true } });
    try {
      return await machine.run(input, { overrides, context: { Execution: { Name: "test" } } }).result;
    } catch (error) {
      throw error.cause;
    }
  },
};

test("the definition is valid, and one with a mistake is not", () => {
  expect(() => new StateMachine(MACHINE)).not.toThrow();
  const { Publish: _, ...States } = MACHINE.States;
  expect(() => new StateMachine({ ...MACHINE, States })).toThrow(/Publish/);
});

test("the oracle, given the real steps, comes to the same bytes", async () => {
  const workload = WORKLOADS["a wiki, pruned, in three shards"];
  const folder = storeFor(workload);
  const context = { store: new FolderStore(folder), capacity: CAPACITY, timeLeft: () => Infinity };
  const input = { inputs: ["store:input"], options: { splitSize: 1024, ...workload.options } };
  await RUNNERS.oracle(input, async (message) => JSON.parse(JSON.stringify(await runStep(message, context))));
  expect(essenceIn(folder)).toEqual((await cleanRun(workload)).essence);
});

describe("with steps that answer and fail by chance", () => {
  const ERRORS = [
    "BadInput",
    "DamagedFile",
    "Runtime.OutOfMemory",
    "Sandbox.Timedout",
    "Lambda.TooManyRequestsException",
    "Error",
  ];

  /** Answers that take every branch. What a call gets depends on the seed, the task and the try alone. */
  function scripted(seed, trace) {
    const tries = new Map();
    return async (message) => {
      const { step, state } = message;
      // What a Catch holds is compared by its place: the oracle words causes in its own way, and has no Distributed Map.
      const { caught, ...rest } = state;
      trace.push({
        ...message,
        state: rest,
        caught: Object.entries(caught ?? {}).map(([what, { Error: name }]) => (what === "tasks" ? what : [what, name])),
      });
      const task = taskOf(message);
      tries.set(task, (tries.get(task) ?? 0) + 1);
      const trouble = dice(seed, task);
      if (trouble.below(12) === 0 && tries.get(task) <= trouble.pick([1, 2, 5, 6, 9]))
        throw failure(trouble.pick(ERRORS));

      const { below, pick } = dice(seed, task, tries.get(task));
      // The oracle goes on with a Map's waiting items after one has failed, so here a Map has at most one.
      const fanOuts = (...names) =>
        Object.fromEntries(names.map((name) => [name, fanOutOf(Math.sign(below(4)), 0, ONE_AT_A_TIME)]));
      const answers = {
        fetch: () => (below(2) === 0 ? { ...rest, seconds: 0 } : { inputs: ["fetched"] }),
        survey: () =>
          below(5) === 0
            ? { request: rest }
            : withFanOuts(
                { work: "w/", pass: "p", shrinks: {}, round: 1, stored: below(5) === 0, joinOnly: below(5) === 0 },
                fanOuts("streams"),
              ),
        plan: () => withFanOuts({ ...rest, expands: below(3) === 0 }, fanOuts("splits", "partitions", "batches")),
        gather: () => ({ ...rest, again: below(4) === 0, numbered: below(3) === 0 }),
        tally: () => ({ ...rest, declaresPages: below(3) > 0 }),
        shard: () => ({
          ...withFanOuts(rest, fanOuts("routes", "bands", "shards", "partitions", "ranges", "exports", "one")),
          dangling: pick(["prune", "backlink", "ignore"]),
          sharded: below(2) === 0,
        }),
        locate: () => ({ ...rest, converged: below(2) === 0 }),
        diagnose: () =>
          !state.work || below(3) === 0 ? { failure: { name: pick(ERRORS.slice(0, 2)), message: task } } : rest,
      };
      return answers[step]?.() ?? { ...rest, again: below(4) === 0 };
    };
  }

  async function outcomeOf(run, seed) {
    const trace = [];
    const input = seed === 0 ? {} : { inputs: ["x"] };
    const end = await run(input, scripted(seed, trace)).catch(({ name, message }) =>
      name === "BadInput" || name === "RunFailed" ? `${name}: ${message}` : name,
    );
    return { trace, end };
  }

  test("both make the same calls with the same messages, and end alike", async () => {
    const [steps, ends] = [new Set(), new Set()];
    for (let seed = 0; seed < Number(process.env.FUZZ_RUNS ?? 100); seed++) {
      const ours = await outcomeOf(RUNNERS.ours, seed);
      expect(ours, `seed ${seed}`).toEqual(await outcomeOf(RUNNERS.oracle, seed));
      for (const { step } of ours.trace) steps.add(step);
      ends.add(typeof ours.end === "string" ? ours.end.split(":")[0] : "succeeded");
    }
    const states = statesOf(MACHINE);
    expect(steps).toEqual(new Set(TASKS.map((name) => states[name].Parameters.step)));
    expect([...ends]).toEqual(expect.arrayContaining(["succeeded", "BadInput", "RunFailed"]));
  });
});
