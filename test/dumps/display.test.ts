import { expect, test } from "vitest";
import { showDownload } from "../../cli/download-progress.ts";
import { describeWikis } from "../../cli/print.ts";
import { ProgressDisplay } from "../../cli/progress.ts";

test("a download of many wikis is logged with its size, and with one line for each phase", () => {
  let log = "";
  const display = new ProgressDisplay({ write: (text) => (log += text) });
  const show = (copied, found, downloaded, parsed, plan?) => {
    const wikis = { total: 300, found, downloaded, parsed };
    showDownload(display, { dump: "wiki:all", folder: "/cache", copied, total: 5e10, wikis, plan });
  };
  show(0, 1, 0, 0);
  show(1e10, 300, 3, 2, { bytes: 4e10 });
  show(2e10, 300, 9, 8);
  show(5e10, 300, 299, 280);
  show(5e10, 300, 300, 290);
  expect(log.split("\n")).toEqual([
    "Finding the dumps of wiki:all: 1 of 300 wikis",
    "wiki:all (300 wikis): 40.0 GB to download into /cache",
    "Downloading wiki:all: 10.0 GB of 50.0 GB, 3 of 300 wikis, 2 parsed",
    "Verifying wiki:all: 299 of 300 wikis, 280 parsed",
    "Parsing wiki:all: 290 of 300 wikis",
    "",
  ]);
});

test.each([
  [Array(9).fill("20260201"), "9 wikis: all of 2026-02-01."],
  [["20260101", ...Array(5).fill("20260201")], "6 wikis: 5 of 2026-02-01; w0 of 2026-01-01."],
  [[undefined, "20260101"], "2 wikis: w1 of 2026-01-01; w0 of no known date."],
])("the last lines give the dates, and name the wikis of a rare one: %#", (dates, line) => {
  expect(describeWikis(dates.map((date, i) => ({ name: `w${i}`, date, pages: 1, items: 1 })))).toBe(line);
});

test("the last lines name a wiki in which no page has an item", () => {
  const wikis = [3, 0].map((items, i) => ({ name: `w${i}`, date: "20260101", pages: 5, items }));
  expect(describeWikis(wikis)).toBe("2 wikis: w0, w1 of 2026-01-01. No page of w1 has an item.");
});
