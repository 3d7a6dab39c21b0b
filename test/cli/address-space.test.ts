import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fileWith, scratch } from "../pipeline/in-process.ts";

function rankUnder(limit, input) {
  const out = scratch();
  const command = [process.execPath, "dist/cli.js", "rank", input, "--threads", "2", "--out", out];
  const { status, stderr } = spawnSync("sh", ["-c", `ulimit -v ${limit} && exec "$@"`, "sh", ...command], {
    encoding: "utf8",
  });
  return { status, stderr, ranks: status === 0 ? readFileSync(join(out, "ranks.tsv"), "utf8") : undefined };
}

const SIXTEEN_GIB = 16 * 2 ** 20;

test.for([
  ["a wiki", () => "examples/harbourwiki.xml"],
  [
    "a list of several splits",
    () => fileWith(Array.from({ length: 600_000 }, (_, i) => `${i % 90_001} ${(i * i) % 99_991}\n`).join("")),
  ],
])("under `ulimit -v` of 16 GiB, %s gives the same ranks", ([, make]) => {
  const input = make();
  const limited = rankUnder(SIXTEEN_GIB, input);
  expect(limited.status, limited.stderr).toBe(0);
  expect(limited.ranks === rankUnder("unlimited", input).ranks).toBe(true);
});

test("under `ulimit -v`, bad input keeps its exit status and its message", () => {
  expect(rankUnder(SIXTEEN_GIB, "absent.xml")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("absent.xml"),
  });
});
