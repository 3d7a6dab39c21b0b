// `wiki:all`, and `wiki:NAME` by item, in embedded runs against the loopback mirror.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { rank } from "../../library/index.ts";
import { readResults, scratch } from "../pipeline/in-process.ts";
import { fullOrQuick } from "../test-size.ts";
import { itemGraphOf, LoopbackMirror, wikisWithItems } from "./loopback-mirror.ts";
import { tablesOf } from "./wikipedias.ts";

const WIKIS = wikisWithItems(12);
const MANY = fullOrQuick(300, 30);
const DATE = "20260101";

let server: LoopbackMirror;
let out: string;
let cache: string;
beforeEach(async () => {
  server = await new LoopbackMirror().start();
  const home = scratch();
  [out, cache] = [join(home, "out"), join(home, "cache")];
  vi.stubEnv("DUMPRANK_CACHE", cache);
});
afterEach(() => {
  server.stop();
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

const rankWikis = (inputs = "wiki:all", more = {}) =>
  rank(inputs.split(" "), { mirror: server.address, out, export: "links", ...more });

function startCommand(...args) {
  const flags = ["--mirror", server.address, "--out", out, "--export", "links"];
  const child = spawn(process.execPath, ["dist/cli.js", "rank", ...args, ...flags]);
  const ended = Promise.all([once(child, "close"), text(child.stderr), text(child.stdout)]);
  return { child, ended: ended.then(([[status], stderr]) => ({ status, stderr })) };
}

const namesIn = (folder) => (fs.existsSync(folder) ? fs.readdirSync(folder) : []);
const graphs = () => join(out, ".dumprank", "wikis");
const parsedWikis = () => namesIn(graphs()).filter((wiki) => namesIn(join(graphs(), wiki)).join().endsWith(".pack"));
const tableDownloads = () => server.downloads().filter(({ path }) => !path.includes("sites"));
const downloadedWikis = () => [...new Set(tableDownloads().map(({ path }) => path.split("/")[0]))];
const pathOf = (wiki, table, date = DATE) => `${wiki}/${date}/${wiki}-${date}-${table}.sql.gz`;
const bytesOf = (wiki) => Buffer.concat(Object.values(tablesOf(wiki))).length;
const failure = (name, pattern) => ({ name, message: expect.stringMatching(pattern) });

function plainRanks({ items, links }) {
  const edges = [...links].map(([pair, weight]) => [...pair.split("\t"), weight]);
  const outWeights = new Map();
  for (const [from, , weight] of edges) outWeights.set(from, (outWeights.get(from) ?? 0) + weight);
  let scores = new Map([...items.keys()].map((item) => [item, 1 / items.size]));
  for (let round = 0; round < 150; round++) {
    const dangling = [...scores].reduce((sum, [item, score]) => sum + (outWeights.has(item) ? 0 : score), 0);
    const next = new Map([...items.keys()].map((item) => [item, (0.15 + 0.85 * dangling) / items.size]));
    for (const [from, to, weight] of edges) {
      next.set(to, next.get(to) + (0.85 * scores.get(from) * weight) / outWeights.get(from));
    }
    scores = next;
  }
  return scores;
}

/** Checks that the results are those of exactly these wikis, and returns the summary. */
function expectResultsOf(wikis) {
  const { summary, links, scores } = readResults(out);
  const graph = itemGraphOf(wikis);
  expect(summary.wikis.map(({ name }) => name)).toEqual(wikis.map(({ name }) => name).sort());
  expect(links).toEqual([...graph.links.keys()].sort());
  expect([...scores.keys()].sort()).toEqual([...graph.items.keys()].sort());
  const distance = [...plainRanks(graph)].reduce((sum, [item, score]) => sum + Math.abs(score - scores.get(item)), 0);
  expect(distance).toBeLessThan(1e-6);
  return summary;
}

test(`${MANY} wikis are ranked as one graph by a command that is killed and resumed`, {
  timeout: 300_000,
}, async () => {
  const wikis = wikisWithItems(MANY, { largest: 2000 });
  server.addWikipedias(wikis, DATE);
  server.addWikis(wikis.slice(2), "20260201");
  server.addWikis(wikis.slice(0, 2), "20260201", { finished: false });
  server.fault = () => (tableDownloads().length > (7 * MANY) / 3 ? { stallAfter: 10 } : undefined);
  const { child, ended } = startCommand("wiki:all");
  await vi.waitUntil(() => parsedWikis().length >= MANY / 3, { timeout: 200_000, interval: 200 });
  child.kill("SIGKILL");
  expect((await ended).stderr).toMatch(new RegExp(`^wiki:all \\(${MANY} wikis\\): [\\d.]+ kB to download into `, "m"));

  // A run that looked at the finished wikis' files would have to download them again.
  const finished = parsedWikis();
  for (const wiki of finished) fs.rmSync(join(cache, wiki), { recursive: true });
  [server.fault, server.requests] = [() => undefined, []];
  const { status, stderr } = await startCommand("wiki:all").ended;
  expect(stderr).toContain(`\n${MANY} wikis: ${MANY - 2} of 2026-02-01; dewiki, enwiki of 2026-01-01.\n`);
  expect(status).toBe(0);
  expect(stderr.split("\n").length).toBeLessThan(40);
  expect(downloadedWikis().filter((wiki) => finished.includes(wiki))).toEqual([]);
  expect(expectResultsOf(wikis).partial).toBe(false);
  expect(namesIn(out)).not.toContain(".dumprank");
});

describe("with twelve wikis", () => {
  beforeEach(() => server.addWikipedias(WIKIS, DATE));

  test("two connections serve all wikis, the largest first, and a second run downloads nothing", async () => {
    server.delayMs = 20;
    await rankWikis();
    expectResultsOf(WIKIS);
    expect(server.mostOpen).toBe(2);
    expect(downloadedWikis().slice(0, 3).sort()).toEqual(["dewiki", "enwiki", "simplewiki"]);
    expect(tableDownloads()).toHaveLength(5 * WIKIS.length);
    server.requests = [];
    await rankWikis();
    expect(tableDownloads()).toEqual([]);
  });

  test("while one file is slow, the other connection brings the other wikis, and they are parsed", async () => {
    server.fault = ({ path }) => (path === pathOf("enwiki", "pagelinks") ? { stallAfter: 10 } : undefined);
    const stop = new AbortController();
    const events = [];
    const onDownload = (event) => {
      events.push(event);
      if (event.wikis.parsed === 11) stop.abort(new Error("enough"));
    };
    await expect(rankWikis("wiki:all", { onDownload, signal: stop.signal })).rejects.toThrow("enough");
    expect(parsedWikis().sort()).toEqual(
      WIKIS.slice(1)
        .map(({ name }) => name)
        .sort(),
    );
    const total = WIKIS.reduce((bytes, wiki) => bytes + bytesOf(wiki), 0);
    expect(events.filter(({ plan }) => plan)).toMatchObject([{ copied: 0, plan: { bytes: total } }]);
    expect(events.at(-1)).toMatchObject({
      dump: "wiki:all",
      folder: cache,
      total,
      wikis: { total: 12, downloaded: 11 },
    });
  });

  test("one wiki's Retry-After holds back the others", async () => {
    let refusedAt = 0;
    server.fault = ({ path, time }) => {
      if (refusedAt || path !== pathOf("dewiki", "page")) return undefined;
      refusedAt = time;
      return { status: 429, retryAfter: 2 };
    };
    await rankWikis();
    // The other connection may have sent a request before the refusal arrived.
    expect(server.requests.filter(({ time }) => time > refusedAt && time < refusedAt + 1900).length).toBeLessThan(3);
  });

  test("--by-item makes named wikis mean their SQL dumps, and a named wiki takes its own date over wiki:all", async () => {
    await rankWikis("wiki:enwiki wiki:dewiki wiki:enwiki", { byItem: true });
    expectResultsOf(WIKIS.slice(0, 2));
    server.addWikis(WIKIS, "20260201");
    const { summary } = await rankWikis(`wiki:all wiki:dewiki@${DATE}`);
    expect(summary.wikis?.filter(({ date }) => date === DATE).map(({ name }) => name)).toEqual(["dewiki"]);
  });

  test.each([
    ["wiki:enwiki wiki:enwiki@20260101", { byItem: true }, /two dumps of one wiki/],
    ["wiki:all", { format: "xml" }, /SQL dumps/],
    ["wiki:all@soon", {}, /YYYYMMDD/],
  ])("%s with %o is refused before any request", async (inputs, options, message) => {
    await expect(rankWikis(inputs, options)).rejects.toMatchObject(failure("BadInput", message));
    expect(server.requests).toEqual([]);
  });

  test("a wiki whose listed file the mirror lacks takes its last dump, unless its date was asked for", async () => {
    const [newer] = wikisWithItems(["dewiki"], { seed: 7 });
    server.addWikis([WIKIS[0], newer], "20260201");
    server.files.delete(pathOf("dewiki", "pagelinks", "20260201"));
    await rankWikis("wiki:all", { deleteDumps: true });
    expect(
      expectResultsOf(WIKIS)
        .wikis.slice(0, 2)
        .map(({ date }) => date),
    ).toEqual([DATE, "20260201"]);
    expect(namesIn(cache)).toEqual([]);
    await expect(rankWikis("wiki:dewiki@20260201", { byItem: true })).rejects.toThrow(/pagelinks.*404/);
  });

  test("the note of a mirror without the sites table comes from the summary, and is printed once", async () => {
    for (const path of server.files.keys()) if (path.includes("sites")) server.files.delete(path);
    server.hasIndexJson = false;
    const { status, stderr } = await startCommand("wiki:all").ended;
    expect([status, stderr.match(/note: .*names/g)?.length]).toEqual([0, 1]);
    expectResultsOf(WIKIS);
  });

  const bad = WIKIS[11];
  const FAILURES = [
    ["has no complete dump", "BadInput", () => server.addWikis([bad], DATE, { waiting: ["page_props"] })],
    ["lacks a file of its only dump", "BadInput", () => server.files.delete(pathOf(bad.name, "redirect"))],
    ["fails its checksum", "RunFailed", () => server.corrupt(pathOf(bad.name, "page"))],
    [
      "is refused by the server",
      "BadInput",
      () => (server.fault = ({ path }) => (path.startsWith(bad.name) ? { status: 403 } : undefined)),
    ],
    [
      "has a table that is no SQL",
      "BadInput",
      () => server.addDump(bad.name, DATE, [], { tables: { ...tablesOf(bad), page: Buffer.from("no table\n") } }),
    ],
  ];

  test.each(FAILURES)("a wiki that %s ends the run by name, or is left out", async (_, name, spoil) => {
    spoil();
    await expect(rankWikis()).rejects.toMatchObject(failure(name, bad.name));
    await rankWikis("wiki:all", { allowPartial: true, deleteDumps: true });
    expect(expectResultsOf(WIKIS.slice(0, 11))).toMatchObject({
      partial: true,
      warnings: [expect.stringContaining(bad.name)],
    });
    expect(namesIn(cache)).toEqual([]);
  });

  test("--allow-partial does not hide that every wiki fails, or that the cache cannot be written", async () => {
    server.fault = ({ path }) => (path.includes("page") ? { status: 403 } : undefined);
    await expect(rankWikis("wiki:all", { allowPartial: true })).rejects.toThrow(/403/);
    server.fault = () => undefined;
    fs.mkdirSync(cache, { recursive: true });
    fs.rmSync(join(cache, "dewiki"), { recursive: true, force: true });
    fs.writeFileSync(join(cache, "dewiki"), "in the way");
    await expect(rankWikis("wiki:all", { allowPartial: true })).rejects.toThrow(/wiki:dewiki@\d+ cannot be kept in/);
  });

  test("the graphs outlast a failed download, bad input and --allow-partial, though their files are deleted", async () => {
    const path = pathOf(bad.name, "redirect");
    const file = server.files.get(path);
    server.files.delete(path);
    await expect(rankWikis("wiki:all", { deleteDumps: true })).rejects.toThrow(/404.*\n.*--allow-partial/);
    const finished = parsedWikis();
    expect(finished).toContain("enwiki");

    server.files.set(path, file);
    server.requests = [];
    await expect(rankWikis("wiki:all", { deleteDumps: true, from: "Q999999" })).rejects.toThrow(/Q999999/);
    expect(downloadedWikis().filter((wiki) => finished.includes(wiki))).toEqual([]);
    server.requests = [];
    await rankWikis("wiki:all", { allowPartial: true });
    expect(downloadedWikis()).toEqual([]);
    expectResultsOf(WIKIS);
  });

  test("a graph that is damaged between two runs is made again, though its files are deleted", async () => {
    await expect(rankWikis("wiki:all", { deleteDumps: true, from: "Q999999" })).rejects.toThrow(/Q999999/);
    const [cutOff, corrupt] = ["dewiki", "enwiki"].map((wiki) =>
      join(graphs(), wiki, namesIn(join(graphs(), wiki))[0]),
    );
    fs.truncateSync(cutOff, 100);
    fs.writeFileSync(
      corrupt,
      fs.readFileSync(corrupt).map((byte, i) => (i === 20 ? byte ^ 1 : byte)),
    );
    server.requests = [];
    await rankWikis("wiki:all", { deleteDumps: true });
    expect(downloadedWikis().sort()).toEqual(["dewiki", "enwiki"]);
    expectResultsOf(WIKIS);
  });

  /** Gives the cache and the results a disk each, or one together, with so many free bytes. */
  function pretendFree(inCache, inOut = undefined) {
    fs.mkdirSync(cache, { recursive: true });
    const freeAt = (path) => (path === cache ? inCache : (inOut ?? inCache));
    vi.spyOn(fs, "statfsSync").mockImplementation((path) => ({ blocks: 1e12, bsize: 1, bavail: freeAt(path) }));
    const { statSync } = fs;
    vi.spyOn(fs, "statSync").mockImplementation((path, options) =>
      path === cache && inOut ? Object.assign(statSync(path), { dev: -1 }) : statSync(path, options),
    );
  }
  const total = WIKIS.reduce((bytes, wiki) => bytes + bytesOf(wiki), 0);

  test.each([
    [
      "the cache has no room to join the pieces",
      [total + 1, 1e9],
      /for the dumps in .*\n.*--delete-dumps.*DUMPRANK_CACHE/,
    ],
    ["--out has no room", [1e9, 1.5 * total], /for work files in .*\n.*--out/],
    ["one disk has room for either but not both", [2 * total], /for the dumps in .* and for work files in/],
  ])("nothing is downloaded if %s", async (_, free, message) => {
    pretendFree(...free);
    await expect(rankWikis()).rejects.toMatchObject(failure("BadInput", message));
    await expect(rankWikis()).rejects.toThrow(`wiki:all is a download of ${(total / 1000).toFixed(1)} kB`);
    expect(tableDownloads()).toEqual([]);
  });

  test("with --delete-dumps a smaller disk will do, and the cache never holds more than the three largest", async () => {
    pretendFree(2 * total);
    const sizes = new Map(WIKIS.map((wiki) => [wiki.name, bytesOf(wiki)]));
    const bytesOfAll = (names) => names.reduce((bytes, name) => bytes + sizes.get(name), 0);
    let most = 0;
    server.fault = () => {
      most = Math.max(most, bytesOfAll(namesIn(cache)));
    };
    await rankWikis("wiki:all", { deleteDumps: true });
    expectResultsOf(WIKIS);
    expect(most).toBeGreaterThan(0);
    expect(most).toBeLessThanOrEqual(bytesOfAll(["enwiki", "dewiki", "simplewiki"]));
    expect(namesIn(cache)).toEqual([]);
  });
});
