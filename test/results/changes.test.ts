import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { compareRanks } from "../../functions/results/changes.ts";
import { FolderStore } from "../../functions/store/folder.ts";
import { caseCount } from "../test-size.ts";

const folder = mkdtempSync(join(tmpdir(), "changes-"));
afterAll(() => rmSync(folder, { recursive: true }));
const HEADER = "rank\ttitle\tscore\tin_links\tout_links\n";

function file(key, text) {
  writeFileSync(join(folder, key), text);
  return { store: new FolderStore(folder), key };
}

function ranked(key, scores) {
  const pages = [...scores]
    .sort((a, b) => b[1] - a[1] || Buffer.compare(Buffer.from(a[0]), Buffer.from(b[0])))
    .map(([title, score], index) => ({ title, rank: index + 1, score }));
  return { pages, ...file(key, HEADER + pages.map((p) => `${p.rank}\t${p.title}\t${p.score}\t1\t2\n`).join("")) };
}

function spearman(xs, ys) {
  const centred = (all) =>
    all.map((x) => all.filter((y) => y > x).length + all.filter((y) => y === x).length / 2 - all.length / 2);
  const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);
  const [x, y] = [centred(xs), centred(ys)];
  return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
}

test("the changes are those that a plain comparison finds, whatever the batches", async () => {
  const title = fc.oneof(fc.nat(30).map(String), fc.constantFrom("Ōsaka", "a b", "𝒳", "\\t"));
  const scores = fc.uniqueArray(fc.tuple(title, fc.constantFrom(0, 1e-7, 0.1, 0.12, 0.125, 1, 12)), {
    selector: ([name]) => name,
    size: "medium",
    maxLength: 30,
  });
  const agrees = async (a, b, most, batch) => {
    const [old, now] = [ranked("old", a), ranked("new", b)];
    const find = (side, page) => side.pages.find((other) => other.title === page.title);
    const moves = now.pages
      .filter((page) => find(old, page))
      .map((page) => ({ ...page, oldRank: find(old, page).rank, oldScore: find(old, page).score }));
    const listed = (pages) => ({ count: pages.length, pages: pages.slice(0, most) });
    const by = (ratio) => listed(moves.filter((move) => ratio(move) > 1).sort((x, y) => ratio(y) - ratio(x)));
    const correlation = spearman(...["score", "oldScore"].map((name) => moves.map((move) => move[name])));
    expect(await compareRanks(old, now, most, batch)).toEqual({
      formatVersion: 1,
      oldPages: a.length,
      newPages: b.length,
      commonPages: moves.length,
      correlation: Number.isNaN(correlation) ? null : expect.closeTo(correlation, 12),
      risers: by((move) => move.oldRank / move.rank),
      fallers: by((move) => move.rank / move.oldRank),
      added: listed(now.pages.filter((page) => !find(old, page))),
      vanished: listed(old.pages.filter((page) => !find(now, page))),
    });
  };
  await fc.assert(fc.asyncProperty(scores, scores, fc.nat(8), fc.integer({ min: 1, max: 40 }), agrees), {
    seed: 1,
    numRuns: caseCount(200),
  });
});

test("ties hold across the pieces in which a long file is read", async () => {
  const titles = Array.from({ length: 100_000 }, (_, page) => `Page ${page}`);
  const scored = (key, of) =>
    ranked(
      key,
      titles.map((title, page) => [title, of(page)]),
    );
  const [halves, flat] = [scored("halves", (page) => page % 2), scored("flat", () => 1e-5)];
  const turned = scored("turned", (page) => 1 - (page % 2));
  expect(await compareRanks(halves, turned)).toMatchObject({ correlation: -1, risers: { count: 50_000 } });
  expect(await compareRanks(halves, flat)).toMatchObject({ correlation: null, commonPages: 100_000 });
});

test("a file that was sorted by hand is refused with its line", async () => {
  const sorted = file("sorted", `${HEADER}1\tA\t0.5\t1\t1\n3\tB\t0.1\t1\t1\n`);
  await expect(compareRanks(sorted, sorted)).rejects.toThrow("sorted is damaged: line 3 is not the row of rank 2");
});
