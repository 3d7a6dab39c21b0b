// Cases that only a stack meets, on the real steps and a folder.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runStep } from "../../functions/steps/run.ts";
import { rankInProcess, scratch } from "../pipeline/in-process.ts";

const EXAMPLE = join(process.cwd(), "examples/harbourwiki.xml");

test("results that another run is replacing have no summary until they are whole again", async () => {
  const folder = scratch();
  const first = await rankInProcess(EXAMPLE, {}, { folder });
  const whole = [];
  async function call(message, context) {
    const state = await runStep(message, message.step === "publish" ? { ...context, timeLeft: () => 0 } : context);
    if (message.step === "publish" && state.copied > 0) whole.push(existsSync(join(first.folder, "summary.json")));
    return state;
  }
  const second = await rankInProcess(EXAMPLE, { damping: 0.5 }, { folder, call });
  expect(new Set(whole)).toEqual(new Set([false]));
  expect([second.folder, second.summary.options.damping]).toEqual([first.folder, 0.5]);
});

test.each(["killed", "aborted"])("a task whose Lambda was %s is cut smaller", async (signal) => {
  const ended = Object.assign(new Error(`Runtime exited with error: signal: ${signal}`), { name: "Runtime.ExitError" });
  const call = (message, context) => (message.step === "solve" ? Promise.reject(ended) : runStep(message, context));
  expect((await rankInProcess(EXAMPLE, {}, { call })).summary.shards).toBe(4);
});
