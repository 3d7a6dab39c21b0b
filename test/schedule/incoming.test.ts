import { expect, test } from "vitest";
import { localSchedule } from "./local-schedule.ts";

const LINKS = "a\tb\nb\tc\nc\ta\n";
const pagesOf = (schedule, name) => schedule.json(`ranks/${name}/latest.json`)?.pages;

test("a file is ranked once, though its event comes twice and it is put again unchanged", async () => {
  const schedule = await localSchedule({ wikis: [] });
  const name = "incoming/my links+é.tsv";
  const event = await schedule.put(name, LINKS);
  await Promise.all([schedule.call(event), schedule.call(event)]);
  await schedule.runUntilIdle();
  await schedule.call(event);
  // S3 keeps a file's version if its content is the same, and a folder does not, so only the event is made again.
  await schedule.call(schedule.eventOf(name));
  expect([schedule.executions.size, pagesOf(schedule, name), schedule.latest(name)]).toEqual([
    1,
    3,
    "20260105T000000Z",
  ]);
  expect([...schedule.executions.keys()][0]).toMatch(/^[\w-]{1,80}$/);
});

test("of several versions that come during a run, the last is ranked next, whatever the order of their events", async () => {
  const schedule = await localSchedule({ wikis: [] });
  await schedule.call(await schedule.put("incoming/links.tsv", LINKS));
  const second = await schedule.put("incoming/links.tsv", `${LINKS}d\ta\n`);
  schedule.pass(1);
  await schedule.call(await schedule.put("incoming/links.tsv", `${LINKS}d\ta\ne\ta\n`));
  await schedule.put("incoming/links.tsv", `${LINKS}d\ta\ne\ta\nf\ta\n`);
  await schedule.call(second);
  await schedule.runUntilIdle();
  expect([schedule.states("incoming/links.tsv"), pagesOf(schedule, "incoming/links.tsv")]).toEqual([
    ["published", "skipped", "published"],
    6,
  ]);
});

test("a set waits for its marker, and a late copy of the marker's event does not rank the next set half-filled", async () => {
  const schedule = await localSchedule({ wikis: [] });
  for (const part of [1, 2])
    await schedule.call(await schedule.put(`incoming/site/part-${part}.tsv`, `${LINKS}p${part}\ta\n`));
  expect(schedule.executions.size).toBe(0);
  const marked = await schedule.put("incoming/site/_SUCCESS", "");
  await schedule.call(marked);
  await schedule.runUntilIdle();
  await schedule.call(await schedule.put("incoming/site/part-3.tsv", "x\ty\n"));
  await schedule.call(marked);
  expect([schedule.executions.size, pagesOf(schedule, "incoming/site")]).toEqual([1, 5]);
});

test("sets in subfolders share a history; one that changes while it waits is refused, and a late one leaves latest alone", async () => {
  const schedule = await localSchedule({ wikis: [] });
  const deliver = async (month, more) => {
    schedule.pass(1);
    await schedule.put(`incoming/site/${month}/links.tsv`, LINKS + more);
    return schedule.put(`incoming/site/${month}/_SUCCESS`, "");
  };
  const [january, february, march] = [await deliver("01", ""), await deliver("02", "d\ta\n"), await deliver("03", "")];
  for (const event of [february, january, march]) await schedule.call(event);
  await schedule.put("incoming/site/03/more.tsv", LINKS);
  await schedule.runUntilIdle();
  expect([schedule.states("incoming/site"), pagesOf(schedule, "incoming/site")]).toEqual([
    ["late", "published", "failed"],
    4,
  ]);
  expect(schedule.notices.at(-1).text).toContain("incoming/site/03/ has changed since it was delivered");
});

test("bad input is not tried again, and its alarm's command is safe to paste", async () => {
  const schedule = await localSchedule({ wikis: [] });
  await schedule.call(await schedule.put("incoming/it's $(bad).xml", "<!DOCTYPE html><html></html>"));
  await schedule.runUntilIdle();
  expect(schedule.executions.size).toBe(1);
  expect(schedule.notices).toMatchObject([
    { kind: "failed", text: expect.stringContaining("retry 'incoming/it'\\''s $(bad).xml' ") },
  ]);
});

test.each([
  ["FAILED", 3],
  ["ABORTED", 1],
])("an upload whose executions end as %s has %i of them", async (status, count) => {
  const schedule = await localSchedule({ wikis: [] });
  await schedule.call(await schedule.put("incoming/links.tsv", LINKS));
  for (const [name, { request }] of schedule.executions) {
    const detail = { name, status, error: "RunFailed", input: JSON.stringify(request) };
    await schedule.call({ "detail-type": "Step Functions Execution Status Change", detail });
  }
  expect([schedule.executions.size, schedule.states("incoming/links.tsv")]).toEqual([count, ["failed"]]);
});

test("notes, hidden and unfinished files, a file that has gone and S3's test message start nothing", async () => {
  const schedule = await localSchedule({ wikis: [] });
  for (const name of ["README.md", ".DS_Store", "links.tsv.part", "_SUCCESS", ".tmp/_SUCCESS"])
    await schedule.call(await schedule.put(`incoming/${name}`, LINKS));
  const event = await schedule.put("incoming/gone.tsv", LINKS);
  await schedule.store.delete(["incoming/gone.tsv"]);
  await schedule.call(event);
  await schedule.call({ Records: [{ Sns: { Message: '{"Event":"s3:TestEvent"}' } }] });
  expect([schedule.executions.size, schedule.notices]).toEqual([0, []]);
});
