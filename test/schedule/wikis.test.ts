import { expect, test } from "vitest";
import { historyText } from "../../cli/schedule/text.ts";
import { runStep } from "../../functions/steps/run.ts";
import { sqlTables, wikiOf, xmlParts } from "../dumps/loopback-mirror.ts";
import { newRig } from "./rig.ts";

const WIKI = wikiOf(40);
const PARTS = xmlParts(WIKI, 2);
const SHRUNKEN = xmlParts(wikiOf(10));

/** With January published. */
async function inFebruary(settings?) {
  const rig = await newRig(settings);
  rig.server.addExport("xwiki", "20260101", PARTS);
  await rig.checkAndSettle();
  rig.notices.length = 0;
  return rig;
}

test("a new dump is published with its changes, and the last one stays", async () => {
  const rig = await inFebruary();
  const january = rig.text("ranks/xwiki/latest.tsv");
  const next = new Map([...WIKI, ["Newcomer", ["Page 0"]]]);
  next.delete("Page 39");
  rig.server.addDump("xwiki", "20260201", xmlParts(next), { finished: false });
  await rig.checkAndSettle();
  expect([rig.executions.size, rig.latest()]).toEqual([1, "20260101"]);

  rig.server.addDump("xwiki", "20260201", xmlParts(next));
  await rig.checkAndSettle();
  expect(rig.json("ranks/xwiki/latest.json")).toMatchObject({
    formatVersion: 1,
    results: "s3://bucket/ranks/xwiki/20260201/",
    pages: 40,
  });
  expect(rig.text("ranks/xwiki/latest.tsv")).toBe(rig.text("ranks/xwiki/20260201/ranks.tsv"));
  expect(rig.text("ranks/xwiki/20260101/ranks.tsv")).toBe(january);
  expect(rig.json("ranks/xwiki/20260201/summary.json").start).toBe("store:ranks/xwiki/20260101/");
  expect(rig.notices).toMatchObject([
    { kind: "published", text: expect.stringContaining('New: 1 ("Newcomer")\nVanished: 1 ("Page 39")') },
  ]);
});

test("checks that overlap and events that come twice rank a dump once, and tell of it once", async () => {
  const wikis = ["awiki", "bwiki"];
  const rig = await newRig({ wikis });
  for (const wiki of wikis) rig.server.addExport(wiki, "20260101", PARTS);
  rig.server.delayMs = 5;
  await Promise.all([rig.check(), rig.check(), rig.check()]);
  expect(rig.server.mostOpen).toBe(1);
  const events = await rig.execute();
  await Promise.all([...events, ...events].map(rig.call).concat(rig.check()));
  expect([rig.executions.size, rig.server.downloads().length]).toEqual([2, 4]);
  expect(rig.kinds()).toEqual(["published", "published"]);
});

test("the next check makes up for an event that was lost", async () => {
  const rig = await newRig();
  rig.server.addExport("xwiki", "20260101", PARTS);
  await rig.check();
  await rig.execute();
  expect(rig.latest()).toBeUndefined();
  await rig.check();
  expect([rig.latest(), rig.executions.size]).toEqual(["20260101", 1]);
});

test("a failing dump is tried at three checks and then left, holds up no other wiki, and can be retried", async () => {
  const rig = await inFebruary({ wikis: ["xwiki", "ywiki"] });
  const mend = rig.server.corrupt(rig.server.addExport("xwiki", "20260201", xmlParts(WIKI))[0]);
  rig.server.addExport("ywiki", "20260201", PARTS);
  await rig.checkAndSettle();
  expect([rig.latest(), rig.latest("ywiki"), rig.states()]).toEqual(["20260101", "20260201", ["published", "waiting"]]);
  for (let day = 0; day < 4; day++) await rig.checkAndSettle();
  const alarms = rig.notices.filter(({ kind }) => kind === "failed").map(({ text }) => text);
  expect(alarms).toEqual(Array(3).fill(expect.stringContaining("fails its checksum")));
  expect(alarms[2]).toContain("dumprank retry xwiki 20260201 --stack Stack");
  expect([rig.latest(), rig.states()]).toEqual(["20260101", ["published", "failed"]]);

  mend();
  expect(await rig.call({ order: "retry", name: "xwiki" })).toEqual({ said: ["xwiki: 20260201, running"] });
  await rig.settle();
  expect(rig.latest()).toBe("20260201");
});

test("a failed dump gives way to a later one", async () => {
  const rig = await newRig();
  rig.server.corrupt(rig.server.addExport("xwiki", "20260101", PARTS)[0]);
  await rig.checkAndSettle();
  rig.server.addExport("xwiki", "20260201", PARTS);
  await rig.checkAndSettle();
  expect(rig.states()).toEqual(["skipped", "published"]);
});

test.each([
  ["pages", SHRUNKEN],
  ["links", xmlParts(new Map([...WIKI].map(([title, links]) => [title, links.slice(0, 1)])))],
])("a result with far fewer %s is held back until it is released", async (what, parts) => {
  const rig = await inFebruary();
  const january = rig.text("ranks/xwiki/latest.tsv");
  rig.server.addExport("xwiki", "20260201", parts);
  await rig.checkAndSettle();
  await rig.checkAndSettle();
  expect([rig.latest(), rig.text("ranks/xwiki/latest.tsv")]).toEqual(["20260101", january]);
  expect(rig.notices).toMatchObject([
    { kind: "held", text: expect.stringMatching(`it has \\d+ ${what}, and 20260101 has`) },
  ]);
  const shown = historyText({ history: rig.json("history/xwiki.json"), latest: rig.json("ranks/xwiki/latest.json") });
  expect(shown).toMatch(/^20260201 +held +1 .*it has.*\n20260101 +published +1 +40 .*latest\nLatest: s3:/m);

  await rig.call({ order: "release", name: "xwiki" });
  expect([rig.latest(), rig.kinds()]).toEqual(["20260201", ["held", "published"]]);
  expect(rig.text("ranks/xwiki/latest.tsv")).toBe(rig.text("ranks/xwiki/20260201/ranks.tsv"));
});

test("latest never moves back, and an order that cannot be obeyed is refused", async () => {
  const rig = await inFebruary();
  for (const [date, parts] of [
    ["20260201", SHRUNKEN],
    ["20260301", PARTS],
  ]) {
    rig.server.addExport("xwiki", date, parts);
    await rig.checkAndSettle();
  }
  const refusal = async (order, name, date?) => (await rig.call({ order, name, date })).refused;
  expect(await refusal("release", "xwiki")).toMatch(/20260201 is older than latest, 20260301/);
  expect(await refusal("release", "xwiki", "20260101")).toMatch(/is not held: its state is published/);
  expect(await refusal("retry", "xwiki")).toMatch(/has no failed run/);
  expect(await refusal("release", "../ranks/xwiki/latest")).toMatch(/no history of .*\nIt has "xwiki"/);
  await rig.store.delete(["history/xwiki.json"]);
  await rig.checkAndSettle();
  expect([rig.latest(), rig.executions.size]).toEqual(["20260301", 3]);
});

test("only the newest results are kept, and always the one that latest names", async () => {
  const rig = await inFebruary({ keepResults: 1 });
  const kept = () => ["01", "02", "03", "04"].filter((month) => rig.text(`ranks/xwiki/2026${month}01/ranks.tsv`));
  for (const date of ["20260201", "20260301"]) {
    rig.server.addExport("xwiki", date, SHRUNKEN);
    await rig.checkAndSettle();
  }
  expect(kept()).toEqual(["01", "03"]);
  rig.server.addExport("xwiki", "20260401", PARTS);
  await rig.checkAndSettle();
  expect([kept(), rig.states().length]).toEqual([["04"], 4]);
});

test("a wiki without a fresh result is reported weekly, and counted at each check", async () => {
  const rig = await inFebruary();
  for (const days of [44, 1, 1, 6]) {
    rig.pass(days);
    await rig.check();
  }
  expect(rig.notices.map(({ text }) => /in (\d+) days/.exec(text)[1])).toEqual(["45", "52"]);
  rig.server.addExport("xwiki", "20260201", PARTS);
  await rig.checkAndSettle();
  await rig.check();
  expect(rig.staleCounts).toEqual([0, 0, 1, 1, 1, 1, 0]);
});

test("an unknown wiki is reported once, and the others go on", async () => {
  const rig = await newRig({ wikis: ["nowiki", "xwiki"], options: { format: "sql" } });
  rig.server.addDump("xwiki", "20260101", PARTS, { tables: sqlTables(WIKI) });
  await rig.checkAndSettle();
  await rig.checkAndSettle();
  expect(rig.kinds()).toEqual(["unreachable", "published"]);
  expect(rig.notices[0].text).toContain("no SQL dumps of a wiki named nowiki");
  expect(rig.json("ranks/xwiki/20260101/summary.json").format).toBe("sql");
});

test("a check sits out a short Retry-After that a copy was given", async () => {
  const rig = await newRig();
  rig.server.addExport("xwiki", "20260101", PARTS);
  rig.server.fault = () => (rig.server.requests.length === 1 ? { status: 429, retryAfter: 2 } : undefined);
  const request = { inputs: [{ address: "wiki:xwiki", name: "" }], mirror: rig.server.address };
  await runStep(
    { step: "fetch", state: { request, dumps: {}, seconds: 0, waits: 0, copied: 0, stalls: 0 } },
    { store: rig.store, timeLeft: () => 900_000 },
  );
  await rig.check();
  const [refused, next] = rig.server.requests;
  expect(next.time - refused.time).toBeGreaterThanOrEqual(2000);
  expect([rig.states(), rig.notices]).toEqual([["running"], []]);
});

test("after a long Retry-After, a check asks the server nothing more", async () => {
  const rig = await newRig({ wikis: ["awiki", "bwiki"] });
  rig.server.fault = () => ({ status: 429, retryAfter: 3600 });
  await rig.check();
  await rig.check();
  expect([rig.server.requests.length, rig.kinds()]).toEqual([1, ["unreachable", "unreachable"]]);
});

test.each(["history/awiki.json", "ranks/awiki/latest.json"])(
  "a newer %s is refused by name and left as it is",
  async (key) => {
    const rig = await newRig({ wikis: ["awiki", "xwiki"] });
    for (const wiki of ["awiki", "xwiki"]) rig.server.addExport(wiki, "20260101", PARTS);
    await rig.put(key, '{"formatVersion":2}');
    await expect(rig.check()).rejects.toThrow(`${key} has format version 2, and this dumprank reads up to version 1`);
    expect([rig.text(key), rig.states(), rig.staleCounts]).toEqual(['{"formatVersion":2}', ["running"], [1]]);
  },
);

test("a history and a latest of version 1 still open", async () => {
  const rig = await newRig();
  await rig.put(
    "history/xwiki.json",
    '{"formatVersion":1,"name":"xwiki","since":"2025-12-01T00:00:00.000Z","runs":[{"date":"20251201","source":"wiki:xwiki","state":"published","tries":1,"triesLeft":2,"pages":900,"links":9000,"rounds":9}],"outbox":[]}',
  );
  await rig.put(
    "ranks/xwiki/latest.json",
    '{"formatVersion":1,"name":"xwiki","date":"20251201","results":"s3://bucket/ranks/xwiki/20251201/","published":"2025-12-02T00:00:00.000Z","pages":900,"links":9000}',
  );
  rig.server.addExport("xwiki", "20260101", PARTS);
  await rig.checkAndSettle();
  expect(rig.states()).toEqual(["published", "held"]);
});

test("whichever of its calls fails, the next check publishes the dump, ranked once, and the topic hears of it", async () => {
  const parts = xmlParts(wikiOf(4));
  let failing = 0;
  for (let struck = true; struck; failing++) {
    const rig = await newRig();
    rig.server.addExport("xwiki", "20260101", parts);
    let calls = 0;
    struck = false;
    // Each is struck once before it takes effect, and once after.
    for (const [owner, name] of [
      [rig.store, "write"],
      [rig.store, "copy"],
      [rig.services, "start"],
      [rig.services, "send"],
    ]) {
      const real = owner[name].bind(owner);
      const strike = () => {
        if (calls++ !== failing) return;
        struck = true;
        throw new Error("struck");
      };
      owner[name] = async (...args) => {
        strike();
        await real(...args);
        strike();
      };
    }
    await rig.checkAndSettle().catch((error) => expect(error.message).toContain("struck"));
    await rig.checkAndSettle();
    expect([rig.latest(), rig.states(), rig.executions.size], `call ${failing}`).toEqual([
      "20260101",
      ["published"],
      1,
    ]);
    expect(rig.text("ranks/xwiki/latest.tsv")).toBe(rig.text("ranks/xwiki/20260101/ranks.tsv"));
    expect(new Set(rig.kinds())).toEqual(new Set(["published"]));
  }
  expect(failing).toBeGreaterThan(12);
});
