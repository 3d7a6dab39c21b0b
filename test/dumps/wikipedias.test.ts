import { afterEach, beforeEach, expect, test } from "vitest";
import { findDump, SQL_WITH_ITEMS } from "../../functions/dumps/find.ts";
import { Mirror } from "../../functions/dumps/mirror.ts";
import { isAllWikipedias, parseWikiInput } from "../../functions/dumps/wiki-input.ts";
import { findListedDump, listWikipedias } from "../../functions/dumps/wikipedias.ts";
import { LoopbackMirror, wikisWithItems } from "./loopback-mirror.ts";

const WIKIS = wikisWithItems(4, { largest: 10 });
const NAMES = ["dewiki", "enwiki", "simplewiki", "zh_min_nanwiki"];

let server: LoopbackMirror;
let mirror: Mirror;
beforeEach(async () => {
  server = await new LoopbackMirror().start();
  server.addWikipedias(WIKIS, "20260101");
  mirror = new Mirror({ mirror: server.address }, { firstWaitMs: 1 });
});
afterEach(() => server.stop());

async function datesOfAll(notAfter?) {
  const dates = {};
  for (const listed of (await listWikipedias(mirror)).wikis) {
    dates[listed.wiki] = (await findListedDump(mirror, listed, notAfter)).date;
  }
  return dates;
}
const allOf = (date) => Object.fromEntries(NAMES.map((name) => [name, date]));
const removeFiles = (pattern) => {
  for (const path of server.files.keys()) if (pattern.test(path)) server.files.delete(path);
};

test("wiki:all is told from a wiki whose name begins alike, and may have a date", () => {
  expect(["wiki:all", "wiki:all@20260101", "wiki:allwiki"].map(isAllWikipedias)).toEqual([true, true, false]);
  expect(parseWikiInput("wiki:all@2026-01-01")).toEqual({ wiki: "all", date: "20260101" });
});

test("two requests find the Wikipedias and their dumps, the same ones that each wiki's folder has", async () => {
  expect(await datesOfAll()).toEqual(allOf("20260101"));
  expect(server.requests).toHaveLength(2);
  const { wikis, notes } = await listWikipedias(mirror);
  expect(notes).toEqual([]);
  expect(wikis[0].newest).toEqual(await findDump(mirror, { wiki: "dewiki" }, SQL_WITH_ITEMS));
  expect(wikis[0].newest?.files).toHaveLength(5);
});

test("the sites table leaves out a project that no rule knows, also on a mirror without the folder latest", async () => {
  server.addWikis(wikisWithItems(["xyzwiki"]), "20260101");
  server.addSites("20260101", {
    ...Object.fromEntries(NAMES.map((name) => [name, "wikipedia"])),
    xyzwiki: "xyz",
  });
  expect(await datesOfAll()).toEqual(allOf("20260101"));
  removeFiles(/\/latest\//);
  expect(await datesOfAll()).toEqual(allOf("20260101"));
});

test.each([
  ["is missing", () => removeFiles(/sites\.sql/)],
  ["is cut off", (path) => removeFiles(/\d-sites/) ?? server.files.set(path, server.files.get(path).subarray(0, 99))],
])("if the sites table %s, the names decide, with a note", async (_, spoil) => {
  spoil("metawiki/latest/metawiki-latest-sites.sql.gz");
  const { wikis, notes } = await listWikipedias(mirror);
  expect(wikis.map(({ wiki }) => wiki)).toEqual(NAMES);
  expect(notes).toEqual([expect.stringMatching(/told by their names/)]);
});

test("a wiki that is newer than the sites table is judged by its name, with a note", async () => {
  server.addWikis(wikisWithItems(["tokwiki", "tokwikiquote", "wikimania2030wiki"]), "20260101");
  const { wikis, notes } = await listWikipedias(mirror);
  expect(wikis.map(({ wiki }) => wiki)).toEqual([...NAMES, "tokwiki"].sort());
  expect(notes).toEqual([expect.stringMatching(/lacks tokwiki\./)]);
});

test.each([
  ["is missing", undefined],
  ["is cut off", '{"wikis": {"enwiki": {"jo'],
  ["has no jobs", JSON.stringify({ wikis: { dewiki: {}, enwiki: null, simplewiki: { jobs: 1 }, zh_min_nanwiki: [] } })],
])("if index.json %s, the folders are read", async (_, text) => {
  server.hasIndexJson = false;
  if (text) server.files.set("index.json", text);
  expect(await datesOfAll()).toEqual(allOf("20260101"));
});

/** Lists more wikis in index.json, as the server lists those of which it has no run. */
function listWithoutRuns(names) {
  const { wikis } = JSON.parse(server.statusOfAll());
  for (const name of names) wikis[name] = {};
  server.files.set("index.json", JSON.stringify({ wikis }));
}

test("private, deleted and special wikis are left out, with the sites table and without it", async () => {
  server.addWikis(wikisWithItems(["mowiki", "tenwiki", "nostalgiawiki", "sourceswiki", "abstractwiki"]), "20260101");
  server.addSites("20260101", Object.fromEntries([...NAMES, "mowiki"].map((name) => [name, "wikipedia"])));
  listWithoutRuns(["arbcom_plwiki", "conductwiki", "fdcwiki", "officewiki", "u4cwiki", "wg_enwiki"]);
  expect(await datesOfAll()).toEqual(allOf("20260101"));
  expect(server.requests).toHaveLength(2);
  removeFiles(/sites\.sql/);
  expect(await datesOfAll()).toEqual(allOf("20260101"));
});

test("a Wikipedia that is too new to have a dump is omitted, with a note", async () => {
  listWithoutRuns(["magwiki"]);
  expect(await datesOfAll()).toEqual(allOf("20260101"));
  expect((await listWikipedias(mirror)).notes).toEqual([expect.stringMatching(/no dump yet of magwiki,/)]);
});

test("a wiki whose newest run is unfinished, if only in page_props, takes its last complete one", async () => {
  server.addWikis([WIKIS[0]], "20260201");
  server.addWikis([WIKIS[1]], "20260201", { finished: false });
  server.addWikis([WIKIS[2]], "20260201", { waiting: ["page_props"] });
  expect(await datesOfAll()).toEqual({ ...allOf("20260101"), enwiki: "20260201" });
  const plain = await findDump(mirror, { wiki: "simplewiki" }, "sql");
  expect([plain.date, plain.files.length]).toEqual(["20260201", 4]);
});

test("a date is the latest that any wiki takes, and a wiki with no dump up to it is named", async () => {
  server.addWikis([WIKIS[0]], "20260120");
  server.addWikis(WIKIS, "20260201");
  expect(await datesOfAll("20260131")).toEqual({ ...allOf("20260101"), enwiki: "20260120" });
  await expect(datesOfAll("20251231")).rejects.toThrow(
    /no complete SQL dump of dewiki up to 20251231.\nGive a later date/,
  );
});

test("a large dump whose folder lacks a file is passed over before any download", async () => {
  server.addWikis([WIKIS[0]], "20260201");
  const status = "enwiki/20260201/dumpstatus.json";
  server.files.set(status, server.files.get(status).replace(/"size":\d+/, '"size":7200000000'));
  expect((await datesOfAll()).enwiki).toBe("20260201");
  removeFiles(/20260201-redirect/);
  expect((await datesOfAll()).enwiki).toBe("20260101");
});

test("a server without Wikipedias is refused", async () => {
  server.files.clear();
  await expect(listWikipedias(mirror)).rejects.toThrow(/lists no Wikipedia/);
});
