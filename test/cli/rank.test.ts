// The built command, with its real threads.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Graph } from "../bench/inputs/graph.ts";
import { fileWith, readResults, scratch } from "../pipeline/in-process.ts";
import { fullOrQuick } from "../test-size.ts";

const EXAMPLE = "examples/harbourwiki.xml";
const WIKI = readFileSync(EXAMPLE);

function rank(args, { input, before = [] } = {}) {
  const out = join(scratch(), "out");
  const command = [...before, "dist/cli.js", "rank", ...args.map(String), "--out", out];
  return { out, ...spawnSync(process.execPath, command, { input, encoding: "utf8" }) };
}

function ranked(args, how) {
  const { out, status, stdout, stderr } = rank(args, how);
  expect(status, stderr).toBe(0);
  return { ...readResults(out), stdout, stderr };
}

test("the top rows go to standard output, and all else to standard error", () => {
  const { stdout, stderr, pages, summary, folder } = ranked([EXAMPLE, "--top", 3]);
  const rows = stdout.trimEnd().split("\n");
  expect(rows.slice(1).map((row) => row.split(/\s\s+/).at(-1))).toEqual(pages.slice(0, 3).map(({ title }) => title));
  expect(stderr).toContain(`${summary.pages} pages, ${summary.links} links`);
  expect(stderr).toMatch(/^Parsing/m);
  expect(stderr).not.toMatch(/\r|of 0 B/);
  expect(readdirSync(folder).sort()).toEqual(["graph", "ranks.tsv", "report.html", "summary.json"]);
});

test("a file, its bz2, its gzip and standard input give the same ranks", () => {
  const { text } = ranked([EXAMPLE]);
  for (const tool of ["bzip2", "gzip"]) {
    const packed = execFileSync(tool, { input: WIKI });
    expect(ranked([fileWith(packed)]).text).toBe(text);
    expect(ranked(["-"], { input: packed }).text).toBe(text);
  }
});

// Large enough for several partitions and blocks, and for the solver to start threads.
const graph = new Graph(100_000, 1_000_000);
const largeRows = Array.from({ length: graph.pages }, (_, page) =>
  graph.targetsOf(page).map((to) => `${page} ${to}\n`),
).flat();

test.each([1, 3])("with %i shards, ranks.tsv has the same bytes whatever the threads", (shards) => {
  const input = fileWith(largeRows.join(""));
  const threadCounts = fullOrQuick([1, 5, 2], [1, 5]);
  const [first, ...others] = threadCounts.map((threads) => ranked([input, "--shards", shards, "--threads", threads]));
  expect(first.summary).toMatchObject({ pages: graph.pages, links: largeRows.length, shards });
  expect(first.summary.splits).toBeGreaterThan(1);
  for (const other of others) expect([other.text === first.text, other.stdout]).toEqual([true, first.stdout]);
});

test("a run of local files loads no AWS package", () => {
  const hook = `import Module from "node:module";
    const { require } = Module.prototype;
    Module.prototype.require = function (name) {
      if (/aws/.test(name)) throw new Error("loads " + name);
      return require.call(this, name);
    };`;
  const before = ["--import", `data:text/javascript,${encodeURIComponent(hook)}`];
  expect(ranked([EXAMPLE], { before }).summary.pages).toBeGreaterThan(0);
  expect(rank([EXAMPLE, "--stack", "Any"], { before }).stderr).toContain("loads @aws-sdk");
});

test("--help gives examples", () => {
  const { status, stdout } = rank(["--help"]);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/--dangling[\s\S]*Examples:\n {2}dumprank rank/)]);
});

test("a run that has not converged fails with status 1, and says how far it got", () => {
  const { status, stderr, out } = rank([EXAMPLE, "--max-iterations", 2]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/not converged after 2 rounds: the error bound is \d/)]);
  expect(existsSync(join(out, "ranks.tsv"))).toBe(false);
});

describe("bad input gives status 2, a cause and no results", () => {
  const bz2 = execFileSync("bzip2", { input: WIKI });
  const flipped = Buffer.from(bz2).fill(0x55, 2000, 2004);
  const stubs = WIKI.toString().replace(/<text[^>]*(?<!\/)>[\s\S]*?<\/text>/g, '<text bytes="90" id="7" />');

  test.each([
    ["a cut-off export", WIKI.subarray(0, 9000), [], /dump\b.*<\/mediawiki>[\s\S]*--allow-partial/],
    ["a cut-off bz2", bz2.subarray(0, -200), [], /dump ends inside a block, at byte/],
    ["a corrupt bz2", flipped, [], /dump\b.*byte/],
    ["a dump without text", stubs, [], /dump\b.*text/],
    ["a picture", Buffer.from("89504e470d0a1a0a0000000d49484452", "hex"), [], /dump is an image/],
    ["an empty file", "", [], /dump is empty/],
    ["a list with only comments", "# no links\n", [], /dump yields no page to rank/],
    ["a wrong value", WIKI, ["--damping", 1], /--damping is "1", and must be above 0 and below 1/],
    ["an unknown option", WIKI, ["--dampening", 0.5], /unknown option '--dampening'/],
    ["two stop rules", WIKI, ["--iterations", 3, "--tolerance", 0.1], /exclude each other/],
  ])("%s", (_, content, options, message) => {
    const { status, stdout, stderr, out } = rank([fileWith(content, "dump"), ...options]);
    expect([status, stdout, stderr]).toEqual([2, "", expect.stringMatching(message)]);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(existsSync(out)).toBe(false);
  });

  test("unless --allow-partial lets a cut-off file pass, with a warning", () => {
    const { summary, stderr } = ranked([fileWith(WIKI.subarray(0, 9000)), "--allow-partial"]);
    expect([summary.partial, stderr]).toEqual([true, expect.stringMatching(/warning: .*<\/mediawiki>/)]);
  });
});
