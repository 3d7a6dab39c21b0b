import { expect, test } from "vitest";
import { historyText } from "../../cli/schedule/text.ts";
import { runStep } from "../../functions/steps/run.ts";
import { sqlTables, wikiOf, xmlParts } from "../dumps/loopback-mirror.ts";
import { localSchedule } from "./local-schedule.ts";

const WIKI = wikiOf(40);
const PARTS = xmlParts(WIKI, 2);
const SHRUNKEN = xmlParts(wikiOf(10));

/** With January published. */
async function inFebruary(settings?) {
  const schedule = await localSchedule(settings);
  schedule.server.addExport("xwiki", "20260101", PARTS);
  await schedule.checkAndRun();
  schedule.notices.length = 0;
  return schedule;
}

test("a new dump is published with its changes, and the last one stays", async () => {
  const schedule = await inFebruary();
  const january = schedule.text("ranks/xwiki/latest.tsv");
  const next = new Map([...WIKI, ["Newcomer", ["Page 0"]]]);
  next.delete("Page 39");
  schedule.server.addDump("xwiki", "20260201", xmlParts(next), { finished: false });
  await schedule.checkAndRun();
  expect([schedule.executions.size, schedule.latest()]).toEqual([1, "20260101"]);

  schedule.server.addDump("xwiki", "20260201", xmlParts(next));
  await schedule.checkAndRun();
  expect(schedule.json("ranks/xwiki/latest.json")).toMatchObject({
    formatVersion: 1,
    results: "s3://bucket/ranks/xwiki/20260201/",
    pages: 40,
  });
  expect(schedule.text("ranks/xwiki/latest.tsv")).toBe(schedule.text("ranks/xwiki/20260201/ranks.tsv"));
  expect(schedule.text("ranks/xwiki/20260101/ranks.tsv")).toBe(january);
  expect(schedule.json("ranks/xwiki/20260201/summary.json").start).toBe("store:ranks/xwiki/20260101/");
  expect(schedule.notices).toMatchObject([
    { kind: "published", text: expect.stringContaining('New: 1 ("Newcomer")\nVanished: 1 ("Page 39")') },
  ]);
});

test("checks that overlap and events that come twice rank a dump once, and tell of it once", async () => {
  const wikis = ["awiki", "bwiki"];
  const schedule = await localSchedule({ wikis });
  for (const wiki of wikis) schedule.server.addExport(wiki, "20260101", PARTS);
  schedule.server.delayMs = 5;
  await Promise.all([schedule.check(), schedule.check(), schedule.check()]);
  expect(schedule.server.mostOpen).toBe(1);
  const events = await schedule.execute();
  await Promise.all([...events, ...events].map(schedule.call).concat(schedule.check()));
  expect([schedule.executions.size, schedule.server.downloads().length]).toEqual([2, 4]);
  expect(schedule.kinds()).toEqual(["published", "published"]);
});

test("the next check makes up for an event that was lost", async () => {
  const schedule = await localSchedule();
  schedule.server.addExport("xwiki", "20260101", PARTS);
  await schedule.check();
  await schedule.execute();
  expect(schedule.latest()).toBeUndefined();
  await schedule.check();
  expect([schedule.latest(), schedule.executions.size]).toEqual(["20260101", 1]);
});

test("a failing dump is tried at three checks and then left, holds up no other wiki, and can be retried", async () => {
  const schedule = await inFebruary({ wikis: ["xwiki", "ywiki"] });
  const mend = schedule.server.corrupt(schedule.server.addExport("xwiki", "20260201", xmlParts(WIKI))[0]);
  schedule.server.addExport("ywiki", "20260201", PARTS);
  await schedule.checkAndRun();
  expect([schedule.latest(), schedule.latest("ywiki"), schedule.states()]).toEqual([
    "20260101",
    "20260201",
    ["published", "waiting"],
  ]);
  for (let day = 0; day < 4; day++) await schedule.checkAndRun();
  const alarms = schedule.notices.filter(({ kind }) => kind === "failed").map(({ text }) => text);
  expect(alarms).toEqual(Array(3).fill(expect.stringContaining("fails its checksum")));
  expect(alarms[2]).toContain("dumprank retry xwiki 20260201 --stack Stack");
  expect([schedule.latest(), schedule.states()]).toEqual(["20260101", ["published", "failed"]]);

  mend();
  expect(await schedule.call({ order: "retry", name: "xwiki" })).toEqual({ said: ["xwiki: 20260201, running"] });
  await schedule.runUntilIdle();
  expect(schedule.latest()).toBe("20260201");
});

test("a failed dump gives way to a later one", async () => {
  const schedule = await localSchedule();
  schedule.server.corrupt(schedule.server.addExport("xwiki", "20260101", PARTS)[0]);
  await schedule.checkAndRun();
  schedule.server.addExport("xwiki", "20260201", PARTS);
  await schedule.checkAndRun();
  expect(schedule.states()).toEqual(["skipped", "published"]);
});

test.each([
  ["pages", SHRUNKEN],
  ["links", xmlParts(new Map([...WIKI].map(([title, links]) => [title, links.slice(0, 1)])))],
])("a result with far fewer %s is held back until it is released", async (what, parts) => {
  const schedule = await inFebruary();
  const january = schedule.text("ranks/xwiki/latest.tsv");
  schedule.server.addExport("xwiki", "20260201", parts);
  await schedule.checkAndRun();
  await schedule.checkAndRun();
  expect([schedule.latest(), schedule.text("ranks/xwiki/latest.tsv")]).toEqual(["20260101", january]);
  expect(schedule.notices).toMatchObject([
    { kind: "held", text: expect.stringMatching(`it has \\d+ ${what}, and 20260101 has`) },
  ]);
  const shown = historyText({
    history: schedule.json("history/xwiki.json"),
    latest: schedule.json("ranks/xwiki/latest.json"),
  });
  expect(shown).toMatch(/^20260201 +held +1 .*it has.*\n20260101 +published +1 +40 .*latest\nLatest: s3:/m);

  await schedule.call({ order: "release", name: "xwiki" });
  expect([schedule.latest(), schedule.kinds()]).toEqual(["20260201", ["held", "published"]]);
  expect(schedule.text("ranks/xwiki/latest.tsv")).toBe(schedule.text("ranks/xwiki/20260201/ranks.tsv"));
});

test("latest never moves back, and an order that cannot be obeyed is refused", async () => {
  const schedule = await inFebruary();
  for (const [date, parts] of [
    ["20260201", SHRUNKEN],
    ["20260301", PARTS],
  ]) {
    schedule.server.addExport("xwiki", date, parts);
    await schedule.checkAndRun();
  }
  const refusal = async (order, name, date?) => (await schedule.call({ order, name, date })).refused;
  expect(await refusal("release", "xwiki")).toMatch(/20260201 is older than latest, 20260301/);
  expect(await refusal("release", "xwiki", "20260101")).toMatch(/is not held: its state is published/);
  expect(await refusal("retry", "xwiki")).toMatch(/has no failed run/);
  expect(await refusal("release", "../ranks/xwiki/latest")).toMatch(/no history of .*\nIt has "xwiki"/);
  await schedule.store.delete(["history/xwiki.json"]);
  await schedule.checkAndRun();
  expect([schedule.latest(), schedule.executions.size]).toEqual(["20260301", 3]);
});

test("only the newest results are kept, and always the one that latest names", async () => {
  const schedule = await inFebruary({ keepResults: 1 });
  const kept = () => ["01", "02", "03", "04"].filter((month) => schedule.text(`ranks/xwiki/2026${month}01/ranks.tsv`));
  for (const date of ["20260201", "20260301"]) {
    schedule.server.addExport("xwiki", date, SHRUNKEN);
    await schedule.checkAndRun();
  }
  expect(kept()).toEqual(["01", "03"]);
  schedule.server.addExport("xwiki", "20260401", PARTS);
  await schedule.checkAndRun();
  expect([kept(), schedule.states().length]).toEqual([["04"], 4]);
});

test("a wiki without a fresh result is reported weekly, and counted at each check", async () => {
  const schedule = await inFebruary();
  for (const days of [44, 1, 1, 6]) {
    schedule.pass(days);
    await schedule.check();
  }
  expect(schedule.notices.map(({ text }) => /in (\d+) days/.exec(text)[1])).toEqual(["45", "52"]);
  schedule.server.addExport("xwiki", "20260201", PARTS);
  await schedule.checkAndRun();
  await schedule.check();
  expect(schedule.staleCounts).toEqual([0, 0, 1, 1, 1, 1, 0]);
});

test("an unknown wiki is reported once, and the others go on", async () => {
  const schedule = await localSchedule({ wikis: ["nowiki", "xwiki"], options: { format: "sql" } });
  schedule.server.addDump("xwiki", "20260101", PARTS, { tables: sqlTables(WIKI) });
  await schedule.checkAndRun();
  await schedule.checkAndRun();
  expect(schedule.kinds()).toEqual(["unreachable", "published"]);
  expect(schedule.notices[0].text).toContain("no SQL dumps of a wiki named nowiki");
  expect(schedule.json("ranks/xwiki/20260101/summary.json").format).toBe("sql");
});

test("a check sits out a short Retry-After that a copy was given", async () => {
  const schedule = await localSchedule();
  schedule.server.addExport("xwiki", "20260101", PARTS);
  schedule.server.fault = () => (schedule.server.requests.length === 1 ? { status: 429, retryAfter: 2 } : undefined);
  const request = { inputs: [{ address: "wiki:xwiki", name: "" }], mirror: schedule.server.address };
  await runStep(
    { step: "fetch", state: { request, dumps: {}, seconds: 0, waits: 0, copied: 0, stalls: 0 } },
    { store: schedule.store, timeLeft: () => 900_000 },
  );
  await schedule.check();
  const [refused, next] = schedule.server.requests;
  expect(next.time - refused.time).toBeGreaterThanOrEqual(2000);
  expect([schedule.states(), schedule.notices]).toEqual([["running"], []]);
});

test("after a long Retry-After, a check asks the server nothing more", async () => {
  const schedule = await localSchedule({ wikis: ["awiki", "bwiki"] });
  schedule.server.fault = () => ({ status: 429, retryAfter: 3600 });
  await schedule.check();
  await schedule.check();
  expect([schedule.server.requests.length, schedule.kinds()]).toEqual([1, ["unreachable", "unreachable"]]);
});

test.each(["history/awiki.json", "ranks/awiki/latest.json"])(
  "a newer %s is refused by name and left as it is",
  async (key) => {
    const schedule = await localSchedule({ wikis: ["awiki", "xwiki"] });
    for (const wiki of ["awiki", "xwiki"]) schedule.server.addExport(wiki, "20260101", PARTS);
    await schedule.put(key, '{"formatVersion":2}');
    await expect(schedule.check()).rejects.toThrow(
      `${key} has format version 2, and this dumprank reads up to version 1`,
    );
    expect([schedule.text(key), schedule.states(), schedule.staleCounts]).toEqual([
      '{"formatVersion":2}',
      ["running"],
      [1],
    ]);
  },
);

test("a history and a latest of version 1 still open", async () => {
  const schedule = await localSchedule();
  await schedule.put(
    "history/xwiki.json",
    '{"formatVersion":1,"name":"xwiki","since":"2025-12-01T00:00:00.000Z","runs":[{"date":"20251201","source":"wiki:xwiki","state":"published","tries":1,"triesLeft":2,"pages":900,"links":9000,"rounds":9}],"outbox":[]}',
  );
  await schedule.put(
    "ranks/xwiki/latest.json",
    '{"formatVersion":1,"name":"xwiki","date":"20251201","results":"s3://bucket/ranks/xwiki/20251201/","published":"2025-12-02T00:00:00.000Z","pages":900,"links":9000}',
  );
  schedule.server.addExport("xwiki", "20260101", PARTS);
  await schedule.checkAndRun();
  expect(schedule.states()).toEqual(["published", "held"]);
});

test("whichever of its calls fails, the next check publishes the dump, ranked once, and the topic hears of it", async () => {
  const parts = xmlParts(wikiOf(4));
  let failing = 0;
  for (let struck = true; struck; failing++) {
    const schedule = await localSchedule();
    schedule.server.addExport("xwiki", "20260101", parts);
    let calls = 0;
    struck = false;
    // Each is struck once before it takes effect, and once after.
    for (const [owner, name] of [
      [schedule.store, "write"],
      [schedule.store, "copy"],
      [schedule.services, "start"],
      [schedule.services, "send"],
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
    await schedule.checkAndRun().catch((error) => expect(error.message).toContain("struck"));
    await schedule.checkAndRun();
    expect([schedule.latest(), schedule.states(), schedule.executions.size], `call ${failing}`).toEqual([
      "20260101",
      ["published"],
      1,
    ]);
    expect(schedule.text("ranks/xwiki/latest.tsv")).toBe(schedule.text("ranks/xwiki/20260101/ranks.tsv"));
    expect(new Set(schedule.kinds())).toEqual(new Set(["published"]));
  }
  expect(failing).toBeGreaterThan(12);
});
