import { expect, test } from "vitest";
import { historyText } from "../../cli/schedule/text.ts";
import { itemGraphOf, wikiOf, wikisWithItems, xmlParts } from "../dumps/loopback-mirror.ts";
import { tablesOf } from "../dumps/wikipedias.ts";
import { all } from "../store/contract.ts";
import { localSchedule } from "./local-schedule.ts";

const JANUARY = wikisWithItems(8);
const FEBRUARY = wikisWithItems(8, { seed: 2 });

/** On the 2nd of February, with January published. */
async function inFebruary(settings = {}) {
  const schedule = await localSchedule({ wikis: ["all"], ...settings });
  schedule.server.addWikipedias(JANUARY, "20260101");
  await schedule.checkAndRun();
  schedule.pass(28);
  [schedule.notices.length, schedule.server.requests.length] = [0, 0];
  return schedule;
}

function expectGraphOf(wikis, schedule, date) {
  const { items, links } = itemGraphOf(wikis);
  const rows = schedule.text(`ranks/all/${date}/ranks.tsv`).trim().split("\n").slice(1);
  expect(new Map(rows.map((row) => row.split("\t")).map((cells) => [cells[1], Number(cells[6])]))).toEqual(items);
  expect(schedule.json(`ranks/all/${date}/summary.json`).links).toBe(links.size);
}

async function graphVersions({ store }) {
  const entries = await all(store.list("wikis/"));
  return entries.map(({ key, version }) => `${key} ${version}`);
}

test("the Wikipedias' dumps come one by one, and are ranked once, when the last is there", async () => {
  const schedule = await inFebruary();
  expectGraphOf(JANUARY, schedule, "20260101");
  schedule.server.addWikis(FEBRUARY.slice(0, 4), "20260201", { finished: false });
  for (const wiki of FEBRUARY.slice(1).reverse()) {
    schedule.server.addWikis([wiki], "20260201");
    await schedule.checkAndRun();
    schedule.pass(1);
  }
  expect(await schedule.check()).toEqual({
    said: ["all: 20260101, published; the next run waits for 1 wiki (enwiki)"],
  });
  schedule.server.addWikis([FEBRUARY[0]], "20260201");
  await schedule.checkAndRun();
  await schedule.checkAndRun();
  expect([schedule.latest("all"), schedule.executions.size, schedule.kinds()]).toEqual(["20260201", 2, ["published"]]);
  expectGraphOf(FEBRUARY, schedule, "20260201");
  expect(schedule.json("ranks/all/20260201/summary.json").start).toBe("store:ranks/all/20260101/");
  expect(
    historyText({ history: schedule.json("history/all.json"), latest: schedule.json("ranks/all/latest.json") }),
  ).toMatch(/20260201 +published .*latest\n20260101 +published/);
});

test("after ten days the other wikis keep their last dumps, which are neither copied nor parsed again", async () => {
  const schedule = await inFebruary();
  const before = await graphVersions(schedule);
  // The bucket has expired January's work files by now.
  await schedule.store.delete((await all(schedule.store.list("work/"))).map(({ key }) => key));
  schedule.server.addWikis([FEBRUARY[1]], "20260201");
  schedule.pass(8);
  await schedule.checkAndRun();
  expect(schedule.latest("all")).toBe("20260101");

  schedule.pass(1);
  await schedule.checkAndRun();
  expectGraphOf(JANUARY.with(1, FEBRUARY[1]), schedule, "20260201");
  expect(new Set(schedule.server.downloads().map(({ path }) => path.split("/")[0]))).toEqual(
    new Set(["metawiki", "dewiki"]),
  );
  expect((await graphVersions(schedule)).filter((graph) => !before.includes(graph))).toEqual([
    expect.stringMatching(/^wikis\/dewiki\/20260201/),
  ]);
  expect(schedule.notices[0].text).toContain("Wikis: 8, 7 with an earlier dump (enwiki 20260101, ");

  schedule.server.addWikis(FEBRUARY, "20260201");
  await schedule.checkAndRun();
  expect(schedule.executions.size).toBe(2);
});

test("a check of 367 wikis makes two requests, and a run is due even if a slow mirror cuts the search short", async () => {
  const schedule = await localSchedule({ wikis: ["all"] });
  schedule.server.addWikipedias(wikisWithItems(367, { largest: 6 }), "20251201");
  await schedule.check();
  expect([schedule.server.requests.length, schedule.states("all")]).toEqual([2, ["running"]]);

  await schedule.store.delete(["history/all.json"]);
  schedule.server.hasIndexJson = false;
  schedule.server.fault = ({ path }) => (path === "qbawiki/" ? { stallAfter: 1 } : undefined);
  schedule.services.timeLeft = () => 15_000;
  expect(await schedule.check()).toEqual({ said: ["all: the dump server did not answer in time."] });
  expect(schedule.states("all")).toEqual(["running"]);
});

test("a wiki that fails is named, and a retry ranks the dump that the server has repaired", async () => {
  const schedule = await inFebruary();
  schedule.server.addWikis(FEBRUARY, "20260201");
  const tables = tablesOf(FEBRUARY[1]);
  schedule.server.addDump("dewiki", "20260201", [], {
    tables: { ...tables, pagelinks: tables.pagelinks.subarray(0, -50) },
  });
  await schedule.checkAndRun();
  expect(schedule.notices).toMatchObject([
    { kind: "failed", text: expect.stringContaining("dewiki-20260201-pagelinks") },
  ]);
  schedule.server.addWikis([FEBRUARY[1]], "20260201");
  expect(await schedule.call({ order: "retry", name: "all" })).toEqual({ said: ["all: 20260201, running"] });
  await schedule.runUntilIdle();
  expectGraphOf(FEBRUARY, schedule, "20260201");
});

test("a graph that was damaged between two months is made again by the next try", async () => {
  const schedule = await inFebruary();
  await schedule.store.delete((await all(schedule.store.list("work/"))).map(({ key }) => key));
  const [{ key }] = await all(schedule.store.list("wikis/simplewiki/"));
  await schedule.put(
    key,
    (await schedule.store.read(key)).map((byte, i) => (i >= 8 && i < 200 ? byte ^ 1 : byte)),
  );
  schedule.server.addWikis([FEBRUARY[1]], "20260201");
  schedule.pass(10);
  await schedule.checkAndRun();
  await schedule.checkAndRun();
  expect(schedule.kinds()).toEqual(["failed", "published"]);
  expectGraphOf(JANUARY.with(1, FEBRUARY[1]), schedule, "20260201");
});

test("with allowPartial, a result without one of the wikis is held back until it is released", async () => {
  const schedule = await inFebruary({ options: { allowPartial: true } });
  schedule.server.addWikis(FEBRUARY, "20260201");
  schedule.server.corrupt("simplewiki/20260201/simplewiki-20260201-page.sql.gz");
  await schedule.checkAndRun();
  expect(schedule.notices).toMatchObject([{ kind: "held", text: expect.stringContaining("simplewiki is left out") }]);
  await schedule.call({ order: "release", name: "all" });
  expect(schedule.latest("all")).toBe("20260201");
  expectGraphOf(FEBRUARY.toSpliced(2, 1), schedule, "20260201");
});

test("a notice names five of the wikis that are left out, and counts the others", async () => {
  const schedule = await inFebruary({ options: { allowPartial: true } });
  schedule.server.addWikis(FEBRUARY, "20260201");
  for (const { name } of FEBRUARY.slice(1)) schedule.server.corrupt(`${name}/20260201/${name}-20260201-page.sql.gz`);
  await schedule.checkAndRun();
  const [{ text }] = schedule.notices;
  expect(text.match(/is left out/g)).toHaveLength(5);
  expect(text).toContain("and 2 more warnings.");
  expect(schedule.json("ranks/all/20260201/summary.json").warnings).toHaveLength(7);
});

test("the notes on how the wikis were chosen are in the summary", async () => {
  const schedule = await inFebruary();
  schedule.server.addWikis([...FEBRUARY, ...wikisWithItems(["tokwiki"])], "20260201");
  await schedule.checkAndRun();
  expect(schedule.json("ranks/all/20260201/summary.json").notes).toEqual([expect.stringMatching(/lacks tokwiki/)]);
});

test("beside a single wiki, each series takes the options that apply to it", async () => {
  const options = { format: "xml", from: ["Page 1"], labels: "dewiki", export: ["sitelinks", "csv"] };
  const schedule = await localSchedule({ wikis: ["all", "xwiktionary"], options });
  schedule.server.addWikipedias(JANUARY, "20260101");
  schedule.server.addExport("xwiktionary", "20260101", xmlParts(wikiOf(20)));
  await schedule.checkAndRun();
  expect(schedule.kinds()).toEqual(["published", "published"]);
  const [ofAll, single] = ["all", "xwiktionary"].map((name) => schedule.json(`ranks/${name}/20260101/summary.json`));
  expect(ofAll).toMatchObject({ format: "sql", options: { labels: ["dewiki"], export: ["sitelinks", "csv"] } });
  expect(single).toMatchObject({ format: "xml", options: { from: ["Page 1"], export: ["csv"] } });
});

test("a single wiki that is ranked by item waits for its page_props", async () => {
  const schedule = await localSchedule({ wikis: ["dewiki"], options: { byItem: true } });
  schedule.server.addWikis([JANUARY[1]], "20260101", { waiting: ["page_props"] });
  await schedule.checkAndRun();
  expect(schedule.executions.size).toBe(0);
  schedule.server.addWikis([JANUARY[1]], "20260101");
  await schedule.checkAndRun();
  expect(schedule.json("ranks/dewiki/latest.json").pages).toBe(itemGraphOf([JANUARY[1]]).items.size);
});
