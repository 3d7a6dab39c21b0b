// `wiki:` inputs from end to end: through the command with its cache, and through the state machine as on a stack.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { runStep } from "../../functions/steps/run.ts";
import { fileWith, rankInProcess, readResults, scratch } from "../pipeline/in-process.ts";
import { LoopbackMirror, sqlTables, wikiOf, wikisWithItems, xmlParts } from "./loopback-mirror.ts";

const WIKI = wikiOf(200);
const PARTS = xmlParts(WIKI, 3, 2000);

let server: LoopbackMirror;
beforeEach(async () => {
  server = await new LoopbackMirror().start();
});
afterEach(() => server.stop());

function start(home, ...args) {
  const child = spawn(
    process.execPath,
    ["dist/cli.js", "rank", ...args, "--mirror", server.address, "--out", join(home, "out")],
    {
      env: { ...process.env, DUMPRANK_CACHE: join(home, "cache") },
    },
  );
  const ended = Promise.all([once(child, "close"), text(child.stderr), text(child.stdout)]);
  return { child, ended: ended.then(([[status, signal], stderr]) => ({ status, signal, stderr })) };
}

const cached = (home) => readdirSync(join(home, "cache"), { recursive: true }).map((path) => join(home, "cache", path));

async function expectRanks({ scores }) {
  const expected = (await rankInProcess(fileWith(xmlParts(WIKI)[0]))).scores;
  expect([...scores.keys()].sort()).toEqual([...WIKI.keys()].sort());
  expect([...scores].reduce((sum, [title, score]) => sum + Math.abs(score - expected.get(title)), 0)).toBeLessThan(
    2e-6,
  );
}

test.each(["SIGKILL", "SIGINT"])("a download that %s stops is resumed, and then kept", async (signal) => {
  const home = scratch();
  const paths = server.addExport("xwiki", "20260101", PARTS);
  server.fault = ({ isDump }) => (isDump ? { stallAfter: 70_000 } : undefined);
  const { child, ended } = start(home, "wiki:xwiki");
  await vi.waitUntil(
    () =>
      server.downloads().length === 2 &&
      readdirSync(home).includes("cache") &&
      cached(home).filter((path) => path.endsWith("32768")).length === 2,
    120_000,
  );
  child.kill(signal);
  expect((await ended).signal).toBe(signal);

  [server.fault, server.requests] = [() => undefined, []];
  const resumed = await start(home, "wiki:xwiki", "--contact", "ops@example.org").ended;
  expect(resumed).toMatchObject({ status: 0, stderr: expect.stringContaining("Downloading wiki:xwiki@20260101") });
  expect(Object.fromEntries(server.downloads().map(({ path, start }) => [path, start]))).toEqual({
    [paths[0]]: 65_536,
    [paths[1]]: 65_536,
    [paths[2]]: 0,
  });
  expect([...new Set(server.requests.map(({ agent }) => agent))]).toEqual([
    expect.stringMatching(/\(ops@example\.org\)$/),
  ]);
  await expectRanks(readResults(join(home, "out")));
  expect(cached(home).filter((path) => path.includes(".pieces"))).toEqual([]);
});

test("a second run downloads nothing but a file that was damaged in the cache", async () => {
  const home = scratch();
  const [path] = server.addDump("xwiki", "20260101", PARTS);
  await start(home, "wiki:xwiki@20260101").ended;
  writeFileSync(
    cached(home).find((file) => file.includes("multistream1")),
    "damaged",
  );
  server.requests = [];
  expect((await start(home, "wiki:xwiki").ended).status).toBe(0);
  expect(server.downloads().map((request) => request.path)).toEqual([path]);
  await expectRanks(readResults(join(home, "out")));
});

test("--format sql ranks the tables, and an unknown wiki ends with status 2", async () => {
  const home = scratch();
  server.addDump("xwiki", "20260101", PARTS, { tables: sqlTables(WIKI) });
  expect(await start(home, "wiki:xwiki", "--format", "sql").ended).toMatchObject({ status: 0 });
  expect(server.downloads().map(({ path }) => path.endsWith(".sql.gz"))).toEqual([true, true, true, true]);
  await expectRanks(readResults(join(home, "out")));
  expect(await start(home, "wiki:nowiki").ended).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("no dumps of a wiki named nowiki"),
  });
});

test.each([
  ["has it", () => {}, true],
  ["has not finished it", (wikis) => server.addWikis(wikis, "20260101", { waiting: ["page_props"] }), false],
  ["lists it and lacks it", () => server.files.delete("enwiki/20260101/enwiki-20260101-page_props.sql.gz"), false],
])("--format sql has items only with page_props, and succeeds where the server %s", async (_, change, hasItems) => {
  const [home, wikis] = [scratch(), wikisWithItems(1)];
  server.addWikis(wikis, "20260101");
  change(wikis);
  expect(await start(home, "wiki:enwiki", "--format", "sql").ended).toMatchObject({ status: 0 });
  expect(/\tQ\d+/.test(readResults(join(home, "out")).text)).toBe(hasItems);
});

test("the size is said before the download, and --delete-dumps empties the cache only after a success", async () => {
  const home = scratch();
  server.addExport("xwiki", "20260101", PARTS);
  const kilobytes = (Buffer.concat(PARTS).length / 1000).toFixed(1);
  const failed = await start(home, "wiki:xwiki", "--delete-dumps", "--from", "No such page").ended;
  expect(failed.status).toBe(2);
  expect(failed.stderr.split(" into ")[0]).toBe(`wiki:xwiki@20260101: ${kilobytes} kB to download`);
  const { status, stderr } = await start(home, "wiki:xwiki", "--delete-dumps").ended;
  expect([status, stderr.includes("to download"), server.downloads().length]).toEqual([0, false, 3]);
  expect(cached(home)).toEqual([]);
});

test.each(["sql", "auto"])("two wikis as %s without --by-item are refused before any request", async (format) => {
  const { status, stderr } = await start(scratch(), "wiki:awiki", "wiki:bwiki", "--format", format).ended;
  expect([status, server.requests]).toEqual([2, []]);
  expect(stderr).toMatch(/wiki:awiki, wiki:bwiki.*\n.*--by-item/);
});

const execute = (input, seams = {}) =>
  rankInProcess(input, {}, { ...seams, request: { mirror: server.address, ...seams.request } });

test("an execution copies over as many calls as it needs, and keeps to the dump that it found", async () => {
  server.addExport("xwiki", "20260101", PARTS);
  let calls = 0;
  const call = (message, context) => {
    if (message.step !== "fetch") return runStep(message, context);
    if (++calls === 2) server.addExport("xwiki", "20260201", xmlParts(wikiOf(5)));
    let looks = 0;
    return runStep(message, { ...context, timeLeft: () => (looks++ < 5 ? 900_000 : 1000) });
  };
  await expectRanks(await execute("wiki:xwiki", { call }));
  expect(calls).toBeGreaterThan(2);
});

test("executions at once take turns at the server, and copy a dump once", async () => {
  const folder = scratch();
  const wikis = ["awiki", "bwiki", "cwiki"];
  for (const wiki of wikis) server.addExport(wiki, "20260101", PARTS);
  server.delayMs = 10;
  const host = { wait: () => sleep(20) };
  const all = await Promise.all(
    [...wikis, "awiki"].map((wiki, i) => execute(`wiki:${wiki}`, { folder, host, request: { run: `run${i}` } })),
  );
  for (const results of all) await expectRanks(results);
  expect([server.mostOpen, server.downloads().length]).toEqual([2, 9]);
});

test("a long Retry-After is spent in a Wait state, and holds for other executions", async () => {
  const folder = scratch();
  server.addExport("xwiki", "20260101", PARTS);
  server.fault = () => ({ status: 429, retryAfter: 3600 });
  const host = { wait: (seconds) => Promise.reject(new Error(`${Math.round(seconds / 60)} minutes`)) };
  await expect(execute("wiki:xwiki", { folder, host })).rejects.toThrow("60 minutes");
  await expect(execute("wiki:otherwiki", { folder, host })).rejects.toThrow("60 minutes");
  expect(server.requests).toHaveLength(1);
});

test("an execution gives up on a server that sends nothing in call after call", async () => {
  server.addExport("xwiki", "20260101", PARTS);
  server.fault = ({ isDump }) => (isDump ? { stallAfter: 10 } : undefined);
  // The call has time to begin, and its downloads are cut off at once.
  const call = (message, context) => {
    let looks = 0;
    return runStep(message, {
      ...context,
      timeLeft: () => (message.step === "fetch" && looks++ === 0 ? 45_100 : 900_000),
    });
  };
  await expect(execute("wiki:xwiki", { call })).rejects.toMatchObject({
    name: "RunFailed",
    message: expect.stringContaining("wiki:xwiki cannot be copied: the server is too slow"),
  });
});

test("an execution for an unknown wiki fails as bad input", async () => {
  await expect(execute("wiki:nowiki")).rejects.toMatchObject({
    name: "BadInput",
    message: expect.stringContaining("no dumps of a wiki named nowiki"),
  });
});
