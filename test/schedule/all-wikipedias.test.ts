import { expect, test } from "vitest";
import { historyText } from "../../cli/schedule/text.ts";
import { itemGraphOf, wikiOf, wikisWithItems, xmlParts } from "../dumps/loopback-mirror.ts";
import { tablesOf } from "../dumps/wikipedias.ts";
import { all } from "../store/contract.ts";
import { newRig } from "./rig.ts";

const JANUARY = wikisWithItems(8);
const FEBRUARY = wikisWithItems(8, { seed: 2 });

/** On the 2nd of February, with January published. */
async function inFebruary(settings = {}) {
  const rig = await newRig({ wikis: ["all"], ...settings });
  rig.server.addWikipedias(JANUARY, "20260101");
  await rig.checkAndSettle();
  rig.pass(28);
  [rig.notices.length, rig.server.requests.length] = [0, 0];
  return rig;
}

function expectGraphOf(wikis, rig, date) {
  const { items, links } = itemGraphOf(wikis);
  const rows = rig.text(`ranks/all/${date}/ranks.tsv`).trim().split("\n").slice(1);
  expect(new Map(rows.map((row) => row.split("\t")).map((cells) => [cells[1], Number(cells[6])]))).toEqual(items);
  expect(rig.json(`ranks/all/${date}/summary.json`).links).toBe(links.size);
}

async function graphVersions({ store }) {
  const entries = await all(store.list("wikis/"));
  return entries.map(({ key, version }) => `${key} ${version}`);
}

test("the Wikipedias' dumps come one by one, and are ranked once, when the last is there", async () => {
  const rig = await inFebruary();
  expectGraphOf(JANUARY, rig, "20260101");
  rig.server.addWikis(FEBRUARY.slice(0, 4), "20260201", { finished: false });
  for (const wiki of FEBRUARY.slice(1).reverse()) {
    rig.server.addWikis([wiki], "20260201");
    await rig.checkAndSettle();
    rig.pass(1);
  }
  expect(await rig.check()).toEqual({ said: ["all: 20260101, published; the next run waits for 1 wiki (enwiki)"] });
  rig.server.addWikis([FEBRUARY[0]], "20260201");
  await rig.checkAndSettle();
  await rig.checkAndSettle();
  expect([rig.latest("all"), rig.executions.size, rig.kinds()]).toEqual(["20260201", 2, ["published"]]);
  expectGraphOf(FEBRUARY, rig, "20260201");
  expect(rig.json("ranks/all/20260201/summary.json").start).toBe("store:ranks/all/20260101/");
  expect(historyText({ history: rig.json("history/all.json"), latest: rig.json("ranks/all/latest.json") })).toMatch(
    /20260201 +published .*latest\n20260101 +published/,
  );
});

test("after ten days the other wikis keep their last dumps, which are neither copied nor parsed again", async () => {
  const rig = await inFebruary();
  const before = await graphVersions(rig);
  // The bucket has expired January's work files by now.
  await rig.store.delete((await all(rig.store.list("work/"))).map(({ key }) => key));
  rig.server.addWikis([FEBRUARY[1]], "20260201");
  rig.pass(8);
  await rig.checkAndSettle();
  expect(rig.latest("all")).toBe("20260101");

  rig.pass(1);
  await rig.checkAndSettle();
  expectGraphOf(JANUARY.with(1, FEBRUARY[1]), rig, "20260201");
  expect(new Set(rig.server.downloads().map(({ path }) => path.split("/")[0]))).toEqual(
    new Set(["metawiki", "dewiki"]),
  );
  expect((await graphVersions(rig)).filter((graph) => !before.includes(graph))).toEqual([
    expect.stringMatching(/^wikis\/dewiki\/20260201/),
  ]);
  expect(rig.notices[0].text).toContain("Wikis: 8, 7 with an earlier dump (enwiki 20260101, ");

  rig.server.addWikis(FEBRUARY, "20260201");
  await rig.checkAndSettle();
  expect(rig.executions.size).toBe(2);
});

test("a check of 367 wikis makes two requests, and a run is due even if a slow mirror cuts the search short", async () => {
  const rig = await newRig({ wikis: ["all"] });
  rig.server.addWikipedias(wikisWithItems(367, { largest: 6 }), "20251201");
  await rig.check();
  expect([rig.server.requests.length, rig.states("all")]).toEqual([2, ["running"]]);

  await rig.store.delete(["history/all.json"]);
  rig.server.hasIndexJson = false;
  rig.server.fault = ({ path }) => (path === "qbawiki/" ? { stallAfter: 1 } : undefined);
  rig.services.timeLeft = () => 15_000;
  expect(await rig.check()).toEqual({ said: ["all: the dump server did not answer in time."] });
  expect(rig.states("all")).toEqual(["running"]);
});

test("a wiki that fails is named, and a retry ranks the dump that the server has repaired", async () => {
  const rig = await inFebruary();
  rig.server.addWikis(FEBRUARY, "20260201");
  const tables = tablesOf(FEBRUARY[1]);
  rig.server.addDump("dewiki", "20260201", [], { tables: { ...tables, pagelinks: tables.pagelinks.subarray(0, -50) } });
  await rig.checkAndSettle();
  expect(rig.notices).toMatchObject([{ kind: "failed", text: expect.stringContaining("dewiki-20260201-pagelinks") }]);
  rig.server.addWikis([FEBRUARY[1]], "20260201");
  expect(await rig.call({ order: "retry", name: "all" })).toEqual({ said: ["all: 20260201, running"] });
  await rig.settle();
  expectGraphOf(FEBRUARY, rig, "20260201");
});

test("with allowPartial, a result without one of the wikis is held back until it is released", async () => {
  const rig = await inFebruary({ options: { allowPartial: true } });
  rig.server.addWikis(FEBRUARY, "20260201");
  rig.server.corrupt("simplewiki/20260201/simplewiki-20260201-page.sql.gz");
  await rig.checkAndSettle();
  expect(rig.notices).toMatchObject([{ kind: "held", text: expect.stringContaining("simplewiki is left out") }]);
  await rig.call({ order: "release", name: "all" });
  expect(rig.latest("all")).toBe("20260201");
  expectGraphOf(FEBRUARY.toSpliced(2, 1), rig, "20260201");
});

test("beside a single wiki, each series takes the options that apply to it", async () => {
  const options = { format: "xml", from: ["Page 1"], labels: "dewiki", export: ["sitelinks", "csv"] };
  const rig = await newRig({ wikis: ["all", "xwiktionary"], options });
  rig.server.addWikipedias(JANUARY, "20260101");
  rig.server.addExport("xwiktionary", "20260101", xmlParts(wikiOf(20)));
  await rig.checkAndSettle();
  expect(rig.kinds()).toEqual(["published", "published"]);
  const [ofAll, single] = ["all", "xwiktionary"].map((name) => rig.json(`ranks/${name}/20260101/summary.json`));
  expect(ofAll).toMatchObject({ format: "sql", options: { labels: ["dewiki"], export: ["sitelinks", "csv"] } });
  expect(single).toMatchObject({ format: "xml", options: { from: ["Page 1"], export: ["csv"] } });
});

test("a single wiki that is ranked by item waits for its page_props", async () => {
  const rig = await newRig({ wikis: ["dewiki"], options: { byItem: true } });
  rig.server.addWikis([JANUARY[1]], "20260101", { waiting: ["page_props"] });
  await rig.checkAndSettle();
  expect(rig.executions.size).toBe(0);
  rig.server.addWikis([JANUARY[1]], "20260101");
  await rig.checkAndSettle();
  expect(rig.json("ranks/dewiki/latest.json").pages).toBe(itemGraphOf([JANUARY[1]]).items.size);
});
