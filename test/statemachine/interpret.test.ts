// What the oracle cannot judge: waits, a Map's width and its end after a failure, and stopping.
import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { interpret } from "../../statemachine/embedded/interpret.ts";
import { failure } from "../faults/fault-schedule.ts";

const only = (state) => ({ StartAt: "A", States: { A: { ...state, Next: "End" }, End: { Type: "Succeed" } } });
const task = (Retry = []) => only({ Type: "Task", Parameters: { "state.$": "$" }, Retry });
const map = only({
  Type: "Map",
  ItemsPath: "$.items",
  ItemSelector: { "item.$": "$$.Map.Item.Value" },
  MaxConcurrencyPath: "$.width",
  ItemProcessor: task(),
  ResultPath: null,
});

async function waitsOf(retrier) {
  const waits = [];
  const host = { call: () => Promise.reject(failure("Oops")), wait: async (seconds) => void waits.push(seconds) };
  const machine = task([{ ErrorEquals: ["States.ALL"], ...retrier }]);
  await expect(interpret(machine, {}, host)).rejects.toMatchObject({ name: "Oops" });
  return waits;
}

test("waits grow by the back-off rate up to their limit, and jitter only shortens them", async () => {
  const retrier = { MaxAttempts: 5, IntervalSeconds: 2, BackoffRate: 3, MaxDelaySeconds: 30 };
  const longest = [2, 6, 18, 30, 30];
  expect(await waitsOf(retrier)).toEqual(longest);
  const jittered = await waitsOf({ ...retrier, JitterStrategy: "FULL" });
  expect(jittered.map((seconds, retry) => seconds >= 0 && seconds < longest[retry])).toEqual(Array(5).fill(true));
});

test.for([
  [3, 3],
  [20, 8],
  [0, 8],
])("a Map with a MaxConcurrency of %i runs each of 8 items once, %i at a time", async ([width, expected]) => {
  const input = { items: [...Array(8).keys()], width };
  const [seen, widths] = [[], []];
  async function call({ state }) {
    widths.push(widths.length + 1 - seen.length);
    await setImmediate();
    return seen.push(state.item);
  }
  expect(await interpret(map, input, { call })).toEqual(input);
  expect([seen.sort(), Math.max(...widths)]).toEqual([input.items, expected]);
});

test("after an item has failed, a Map starts no other, and waits for those under way", async () => {
  const ended = [];
  async function call({ state }) {
    if (state.item === 1) throw failure("Oops");
    await setImmediate();
    return ended.push(state.item);
  }
  const running = interpret(map, { items: [0, 1, 2, 3, 4], width: 3 }, { call });
  await expect(running).rejects.toMatchObject({ name: "States.ExceedToleratedFailureThreshold" });
  expect(ended).toEqual([0, 2]);
});

test("a path that selects nothing ends the execution, and is neither retried nor caught", async () => {
  const ErrorEquals = ["States.ALL"];
  const machine = only({
    Type: "Task",
    Parameters: { "state.$": "$.absent" },
    Retry: [{ ErrorEquals, MaxAttempts: 3 }],
    Catch: [{ ErrorEquals, ResultPath: "$.caught", Next: "End" }],
  });
  await expect(interpret(machine, {}, { call: expect.fail, wait: expect.fail })).rejects.toThrow(
    "$.absent selects nothing",
  );
});

test("a signal ends the wait before a retry", async () => {
  const stopping = new AbortController();
  const host = { call: () => Promise.reject(failure("Oops")), signal: stopping.signal };
  const running = interpret(task([{ ErrorEquals: ["Oops"], MaxAttempts: 1, IntervalSeconds: 3600 }]), {}, host);
  await setImmediate();
  stopping.abort();
  await expect(running).rejects.toMatchObject({ name: "AbortError" });
});
