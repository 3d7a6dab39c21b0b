import { expect, onTestFinished, test, vi } from "vitest";
import { details, ProgressDisplay } from "../../cli/progress.ts";
import { rank } from "../../library/index.ts";
import { sqlWikis } from "../bench/inputs/sql/model.ts";
import { writeTables } from "../bench/inputs/sql/tables.ts";
import { scratch } from "../pipeline/in-process.ts";

test("parsing shows its share, its rate and the time left", () => {
  const progress = { step: "parse", done: 10, total: 40, bytes: 8e9 };
  expect(details(progress, 50)).toEqual(["25% of 8.0 GB", "40.0 MB/s", "3 min left"]);
});

test("joining shows the SQL parsed so far and the rate, and the tasks if there are several", () => {
  const progress = { step: "join", done: 0, total: 1, bytes: 8e9 };
  expect(details(progress, 50)).toEqual(["8.0 GB of SQL parsed", "160.0 MB/s"]);
  expect(details({ ...progress, done: 3, total: 12 }, 50)).toEqual([
    "8.0 GB of SQL parsed",
    "160.0 MB/s",
    "3 of 12 tasks done",
  ]);
});

test("a run of SQL dumps reports the bytes that the join has parsed", async () => {
  const [dumps, events] = [scratch(), []];
  await writeTables(sqlWikis({ count: 1, articles: 1000 })[0], dumps);
  await rank(dumps, { out: scratch(), onProgress: (event) => events.push(event) });
  const last = events.findLast(({ step }) => step === "join");
  expect(details(last, 1)[0]).toMatch(/B of SQL parsed$/);
});

test("a terminal has one line that is drawn again, and a log has plain lines", () => {
  const drawn = (isTTY) => {
    let text = "";
    const display = new ProgressDisplay({ isTTY, columns: 80, write: (more) => (text += more) });
    display.show({ step: "plan", done: 0, total: 1 });
    display.show({ step: "solve", done: 0, total: 1, round: 4, errorBound: 0.02 });
    display.clear();
    return text;
  };
  vi.stubEnv("TERM", "xterm");
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(drawn(false)).toBe("Reading the input\nRanking: round 4, error at most 2.0e-2\n");
  expect(drawn(true)).toBe("\r\x1b[KReading the input\r\x1b[KRanking: round 4, error at most 2.0e-2\r\x1b[K");
});
