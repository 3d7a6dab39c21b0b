import { cpSync, existsSync, readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { rank } from "../../library/rank.ts";
import { fileWith, rankInProcess, scratch } from "../pipeline/in-process.ts";
import { caseCount } from "../test-size.ts";
import { attempt, contentsOf, killedAt, receiptsIn, start, succeed, undisturbed } from "./command.ts";
import { dice, edges, essenceOf, wiki } from "./samples.ts";

/** For each of the two commands. */
const KILLS = caseCount(25);

const COMMANDS = {
  "a wiki in one shard": () => [fileWith(wiki(400)), "--split-size", "8k", "--dangling", "prune", "--export", "links"],
  "gzipped edges in three shards": () => [fileWith(gzipSync(edges(900, 4000))), "--split-size", "8k", "--shards", "3"],
};

test.for(Object.keys(COMMANDS))(
  "%s, killed at random moments, resumes, repeats no finished task, and gives identical bytes",
  { timeout: 20_000 * KILLS },
  async (name) => {
    const args = COMMANDS[name]();
    const [clean, earlier] = [await undisturbed(args), await undisturbed([fileWith("a\tb\n"), "--export", "csv"])];
    expect(receiptsIn(clean.written)).not.toEqual([]);
    const { below } = dice(name);
    for (let kills = 0; kills < KILLS; ) {
      const out = scratch();
      cpSync(earlier.out, out, { recursive: true });
      const finished = new Set();
      for (let moving = false; ; kills++) {
        const run = start([...args, "--out", out]);
        const files = below(0.4 * clean.written.length);
        await run.until(() => run.written().length >= files);
        await sleep(below(files > 0 ? 4 : 150));
        if (kills < KILLS) run.child.kill("SIGKILL");
        const { signal, status, stdout, stderr, written } = await run.ended;

        // Once the results are in place the work files go, and the same command is a new run.
        if (!moving) expect(receiptsIn(written).filter((key) => finished.has(key))).toEqual([]);
        for (const key of written) finished.add(key);
        if (signal === null) {
          expect({ status, stdout }, stderr).toEqual({ status: 0, stdout: clean.stdout });
          break;
        }
        moving ||= finished.has("installing.json") || existsSync(join(out, ".dumprank/installing.json"));
        if (!moving) expect(contentsOf(out)).toEqual(contentsOf(earlier.out));
        else if (existsSync(join(out, "summary.json")))
          expect([earlier.essence, clean.essence]).toContainEqual(essenceOf(out));
      }
      expect(essenceOf(out)).toEqual(clean.essence);
      expect(readdirSync(out, { recursive: true }).sort()).toEqual(readdirSync(clean.out, { recursive: true }).sort());
    }
  },
);

describe("after a kill", () => {
  const [before, after] = ["a\tb\nb\tc\nc\ta\na\tc\n", "a\tb\nb\tc\nc\ta\nc\tb\n"];
  const ranksIn = (out) => readFileSync(join(out, "ranks.tsv"), "utf8");

  test("an input that was changed in place, and given its old size and time, is not resumed into", async () => {
    const [input, out] = [fileWith(before), scratch()];
    utimesSync(input, 1e9, 1e9);
    await killedAt("merge", [input, "--out", out]);
    writeFileSync(input, after);
    utimesSync(input, 1e9, 1e9);
    await rank(input, { out });
    expect(ranksIn(out)).toBe((await rankInProcess(input)).text);
  });

  test("a changed option or file of teleports is not resumed into, and the old work files go", async () => {
    const [input, personalize, out] = [fileWith(before), fileWith("a\n"), scratch()];
    const args = [input, "--personalize", personalize, "--out", out];
    await killedAt("merge", args);
    await killedAt("merge", [...args, "--damping", "0.5"]);
    expect(readdirSync(join(out, ".dumprank/work/embedded")).filter((name) => !name.includes("."))).toHaveLength(1);
    writeFileSync(personalize, "b\n");
    await succeed([...args, "--damping", "0.5"]);
    expect(ranksIn(out)).toBe((await rankInProcess(input, { personalize, damping: 0.5 })).text);
  });

  test("standard input is resumed into only if it brings the same bytes", async () => {
    const out = scratch();
    async function piped(text, strike) {
      const run = start(["-", "--out", out], { strike });
      run.child.stdin.end(text);
      await run.until(() => run.strikes() > 0);
      run.child.kill("SIGKILL");
      return receiptsIn((await run.ended).written);
    }
    const hold = { step: "merge", how: "hold" };
    expect(await piped(before, hold)).not.toEqual([]);
    expect(await piped(before, hold)).toEqual([]);
    await piped(after);
    expect(ranksIn(out)).toBe((await rankInProcess(fileWith(after))).text);
  });

  test("neither a mistyped input nor another number of threads costs the work that was done", async () => {
    const [input, out] = [fileWith(before), scratch()];
    await killedAt("merge", [input, "--out", out]);
    expect((await attempt([`${input}.typo`, "--out", out])).status).toBe(2);
    const { written } = await succeed([input, "--out", out, "--threads", "1"]);
    expect(receiptsIn(written).filter((key) => !/\/(merge|export|report)\//.test(key))).toEqual([]);
  });

  test("work files that a power cut left empty are made again", async () => {
    const [input, out] = [fileWith(before), scratch()];
    const { written } = await killedAt("publish", [input, "--out", out]);
    for (const key of written) writeFileSync(join(out, ".dumprank", key), "");
    await succeed([input, "--out", out]);
    expect(ranksIn(out)).toBe((await rankInProcess(input)).text);
  });
});
