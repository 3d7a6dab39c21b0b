// A mirror that lists files which it does not have, as each kind of run meets it.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { notesOnGaps } from "../../functions/dumps/gaps.ts";
import { runStep } from "../../functions/steps/run.ts";
import { estimate } from "../../library/estimate/estimate.ts";
import { rank } from "../../library/index.ts";
import { dumprank } from "../library/command.ts";
import { rankInProcess, scratch } from "../pipeline/in-process.ts";
import { localSchedule } from "../schedule/local-schedule.ts";
import { LoopbackMirror, sqlTables, wikiOf, wikisWithItems, xmlParts } from "./loopback-mirror.ts";

const [OLD, NEW] = [wikiOf(30), wikiOf(40)];
const [OLD_PARTS, NEW_PARTS] = [xmlParts(OLD, 2), xmlParts(NEW, 2)];
const wentBack = (wiki, from = "20260201") =>
  `the mirror lacks a file of ${wiki}'s dump of ${from}, so the dump of 20260101 is taken.`;
const refusal = (pattern) => ({ name: "BadInput", message: expect.stringMatching(pattern) });

let server: LoopbackMirror;
let cache: string;
beforeEach(async () => {
  server = await new LoopbackMirror().start();
  cache = scratch();
  vi.stubEnv("DUMPRANK_CACHE", cache);
});
afterEach(() => {
  server.stop();
  vi.unstubAllEnvs();
});

/** Makes files answer 404 while their folder's index page still shows them. */
function withhold(...paths) {
  server.fault = ({ path }) => (paths.includes(path) ? { status: 404 } : undefined);
}
function remove(...paths) {
  for (const path of paths) server.files.delete(path);
}
const LOSSES = [
  ["is gone", remove],
  ["is only on the index page", withhold],
];

const embedded = async (input, options = {}) =>
  (await rank(input, { mirror: server.address, out: join(scratch(), "out"), ...options })).summary;
const asOnStack = async (input, options = {}, seams = {}) =>
  (await rankInProcess(input, options, { ...seams, request: { mirror: server.address } })).summary;

describe.each([
  ["an embedded run", embedded],
  ["an execution", asOnStack],
])("%s", (_, summaryOf) => {
  test.each(LOSSES)("goes back over two dates of which a part %s, and says so", async (_, lose) => {
    server.addDump("xwiki", "20260101", OLD_PARTS);
    lose(server.addExport("xwiki", "20260201", NEW_PARTS)[0], server.addDump("xwiki", "20260301", NEW_PARTS)[1]);
    expect(await summaryOf("wiki:xwiki")).toMatchObject({ pages: 30, notes: [wentBack("xwiki", "20260301")] });
  });

  test.each(LOSSES)("goes back a date for a table that %s", async (_, lose) => {
    server.addDump("xwiki", "20260101", [], { tables: sqlTables(OLD) });
    server.addDump("xwiki", "20260201", [], { tables: sqlTables(NEW) });
    lose("xwiki/20260201/xwiki-20260201-redirect.sql.gz");
    expect(await summaryOf("wiki:xwiki", { format: "sql" })).toMatchObject({ pages: 30, notes: [wentBack("xwiki")] });
  });

  test("keeps the date if only files that it does not need are gone", async () => {
    server.addDump("xwiki", "20260101", OLD_PARTS);
    server.addDump("xwiki", "20260201", NEW_PARTS, { tables: sqlTables(NEW) });
    remove(...[...server.files.keys()].filter((path) => /index|\.sql/.test(path)));
    expect(await summaryOf("wiki:xwiki")).toMatchObject({ pages: 40, notes: [] });
  });

  test.each(["wiki:xwiki", "wiki:xwiki@20260201"])("takes the export of the same date for %s", async (input) => {
    server.addDump("xwiki", "20260101", OLD_PARTS);
    remove(server.addDump("xwiki", "20260201", NEW_PARTS)[0]);
    server.addExport("xwiki", "20260201", NEW_PARTS);
    expect(await summaryOf(input)).toMatchObject({
      pages: 40,
      notes: [expect.stringContaining("so the Content File Export of 20260201 is taken")],
    });
  });

  test("fails for a date that was asked for, and names the file and the way out", async () => {
    server.addDump("xwiki", "20260101", OLD_PARTS);
    remove(server.addDump("xwiki", "20260201", NEW_PARTS)[1]);
    await expect(summaryOf("wiki:xwiki@20260201")).rejects.toMatchObject(
      refusal(/multistream2.*404.*\n.*Leave @20260201 out/),
    );
    expect(server.downloads().filter(({ path }) => path.includes("20260101"))).toEqual([]);
  });

  test.each(LOSSES)("fails by the file's name if a part of the only dump %s", async (_, lose) => {
    lose(server.addDump("xwiki", "20260201", NEW_PARTS)[1]);
    await expect(summaryOf("wiki:xwiki")).rejects.toMatchObject(refusal(/multistream2/));
  });

  test.each(["wiki:all", "wiki:dewiki"])("ranks %s by item from the earlier dump, and says so", async (input) => {
    const wikis = wikisWithItems(["enwiki", "dewiki"]);
    server.addWikipedias(wikis, "20260101");
    server.addWikis(wikis, "20260201");
    withhold("dewiki/20260201/dewiki-20260201-page_props.sql.gz");
    const summary = await summaryOf(input, { byItem: true });
    expect(summary.notes).toContain(wentBack("dewiki"));
    expect(summary.wikis.filter(({ date }) => date === "20260101").map(({ name }) => name)).toEqual(["dewiki"]);
    await expect(summaryOf("wiki:dewiki@20260201", { byItem: true })).rejects.toMatchObject(refusal(/Leave @20260201/));
  });

  test("refuses Wikidata's XML before any request, and takes its SQL", async () => {
    server.addDump("wikidatawiki", "20260101", OLD_PARTS, { tables: sqlTables(OLD) });
    for (const options of [{}, { format: "xml" }, { namespaces: "0,120" }]) {
      await expect(summaryOf("wiki:wikidatawiki", options)).rejects.toMatchObject(refusal(/--format sql/));
    }
    expect(server.requests).toEqual([]);
    expect((await summaryOf("wiki:wikidatawiki", { format: "sql" })).pages).toBe(30);
    expect((await summaryOf("wiki:wikidatawiki", { namespaces: "0,4" })).pages).toBe(30);
  });
});

test("no other part is downloaded of a dump whose index page shows the gap, and the command prints the note", async () => {
  server.addDump("xwiki", "20260101", OLD_PARTS);
  const [present, absent] = server.addDump("xwiki", "20260201", NEW_PARTS);
  remove(absent);
  const { status, stderr } = await dumprank(["rank", "wiki:xwiki", "--mirror", server.address, "--out", scratch()]);
  expect([status, stderr]).toEqual([0, expect.stringContaining(`note: ${wentBack("xwiki")}`)]);
  expect(server.downloads().map(({ path }) => path)).not.toContain(present);
});

test("an index page that is stale or forbidden sends no run back", async () => {
  server.addDump("xwiki", "20260101", OLD_PARTS);
  server.addDump("xwiki", "20260201", NEW_PARTS);
  const indexOf = server.indexOf.bind(server);
  server.indexOf = (folder) => indexOf(folder)?.replace(/^.*multistream2.*$/m, "");
  expect((await embedded("wiki:xwiki")).pages).toBe(40);
  server.fault = ({ path }) => (path === "xwiki/20260201/" ? { status: 403 } : undefined);
  expect((await embedded("wiki:xwiki")).pages).toBe(40);
});

test("the plain pages-articles stands in for a multistream dump that the mirror lacks", async () => {
  const paths = server.addDump("xwiki", "20260201", NEW_PARTS);
  const plain = (text) => text.replaceAll("-multistream", "");
  const { jobs } = JSON.parse(server.files.get("xwiki/20260201/dumpstatus.json"));
  jobs.articlesdump = JSON.parse(plain(JSON.stringify(jobs.articlesmultistreamdump)));
  server.files.set("xwiki/20260201/dumpstatus.json", JSON.stringify({ jobs }));
  for (const path of paths) server.files.set(plain(path), server.files.get(path));
  remove(...paths);
  expect(await embedded("wiki:xwiki")).toMatchObject({ pages: 40, notes: [expect.stringContaining("other XML dump")] });
});

test("--delete-dumps also deletes what came of the dump that was given up", async () => {
  server.addDump("xwiki", "20260101", OLD_PARTS);
  withhold(server.addDump("xwiki", "20260201", NEW_PARTS)[1]);
  await embedded("wiki:xwiki", { deleteDumps: true });
  expect(readdirSync(cache)).toEqual([]);
});

test("an execution that has gone back keeps to that dump over its later calls", async () => {
  server.addDump("xwiki", "20260101", xmlParts(OLD, 2, 8000));
  const [, absent] = server.addDump("xwiki", "20260201", xmlParts(NEW, 2, 20_000));
  withhold(absent);
  let calls = 0;
  const call = (message, context) => {
    if (message.step !== "fetch") return runStep(message, context);
    calls++;
    let looks = 0;
    return runStep(message, { ...context, timeLeft: () => (looks++ < 4 ? 900_000 : 1000) });
  };
  expect(await asOnStack("wiki:xwiki", {}, { call })).toMatchObject({ pages: 30, notes: [wentBack("xwiki")] });
  expect(calls).toBeGreaterThan(2);
  expect(server.downloads().filter(({ path }) => path === absent)).toHaveLength(1);
});

test("a repeated execution by item still says why it has the earlier dump", async () => {
  const [folder, wikis] = [scratch(), wikisWithItems(["dewiki"])];
  server.addWikis(wikis, "20260101");
  server.addWikis(wikis, "20260201");
  withhold("dewiki/20260201/dewiki-20260201-page.sql.gz");
  const first = await asOnStack("wiki:dewiki", { byItem: true }, { folder });
  expect(first.notes).toContain(wentBack("dewiki"));
  expect((await asOnStack("wiki:dewiki", { byItem: true }, { folder })).notes).toEqual(first.notes);
});

test.each(LOSSES)("the estimate goes back too if a part %s", async (_, lose) => {
  server.addExport("xwiki", "20260101", NEW_PARTS);
  server.addDump("xwiki", "20260101", OLD_PARTS);
  lose(server.addDump("xwiki", "20260201", NEW_PARTS)[1]);
  const { input, warnings } = await estimate(["wiki:xwiki"], { mirror: server.address });
  expect([input.pages, warnings]).toEqual([30, expect.arrayContaining([wentBack("xwiki")])]);
});

test("the estimate by item goes back for the wiki that it samples", async () => {
  const wikis = wikisWithItems(["dewiki"]);
  server.addWikis(wikis, "20260101");
  server.addWikis(wikis, "20260201");
  withhold("dewiki/20260201/dewiki-20260201-pagelinks.sql.gz");
  const { warnings } = await estimate(["wiki:dewiki"], { mirror: server.address, byItem: true });
  expect(warnings).toContain(wentBack("dewiki"));
});

test("the estimate refuses Wikidata's XML", async () => {
  await expect(estimate(["wiki:wikidatawiki"], { mirror: server.address })).rejects.toMatchObject(
    refusal(/--format sql/),
  );
});

test("the schedule ranks pages-articles, and starts no run for a date until the mirror has all of it", async () => {
  const schedule = await localSchedule();
  schedule.server.addExport("xwiki", "20260101", NEW_PARTS);
  schedule.server.addDump("xwiki", "20260101", OLD_PARTS);
  schedule.server.files.delete(schedule.server.addDump("xwiki", "20260201", NEW_PARTS)[0]);
  await schedule.checkAndRun();
  expect(schedule.json("ranks/xwiki/latest.json")).toMatchObject({ date: "20260101", pages: 30 });
  schedule.server.addDump("xwiki", "20260201", NEW_PARTS);
  await schedule.checkAndRun();
  expect([schedule.latest(), schedule.states()]).toEqual(["20260201", ["published", "published"]]);
});

test("the schedule reports Wikidata's XML, and starts no run", async () => {
  const schedule = await localSchedule({ wikis: ["wikidatawiki"] });
  schedule.server.addDump("wikidatawiki", "20260101", OLD_PARTS);
  await schedule.checkAndRun();
  expect([schedule.executions.size, schedule.notices[0].text]).toEqual([0, expect.stringContaining("--format sql")]);
});

test("gaps in many wikis give a few notes and a count", () => {
  const gap = { date: "20260201", missing: [] };
  const dumps = Array.from({ length: 25 }, (_, i) => ({ wiki: `w${i}`, date: "20260101", files: [{ path: "" }], gap }));
  expect(notesOnGaps(dumps).slice(10)).toEqual([expect.stringContaining("15 more wikis")]);
});
