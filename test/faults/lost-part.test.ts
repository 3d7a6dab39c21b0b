import { expect, test } from "vitest";
import { runStep } from "../../functions/steps/run.ts";
import { fileWith, rankInProcess } from "../pipeline/in-process.ts";

test("a part that is lost after `publish` has verified it and paused is made again", async () => {
  const input = fileWith(Array.from({ length: 900_000 }, (_, i) => `${i % 20_011} ${(i * i) % 19_997}\n`).join(""));
  let lost: string;
  async function call(message, context) {
    if (message.step !== "publish" || lost) return runStep(message, context);
    for await (const { key } of context.store.list(message.state.work)) if (/merge\/\d+\.tsv$/.test(key)) lost = key;
    await context.store.delete([lost]);
    return { ...message.state, again: true, verified: 1000 };
  }
  const mended = await rankInProcess(input, { iterations: 1 }, { call });
  expect(lost).toMatch(/merge\/[1-9]\.tsv$/);
  expect(mended.text === (await rankInProcess(input, { iterations: 1 })).text).toBe(true);
});
