// The thread that scans `pagelinks` ahead of the join, against the join that reads that table itself.
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { CAPACITY, rankInProcess } from "../pipeline/in-process.ts";
import { randomWiki, tablesOf, writeDump } from "./sql-wikis.ts";

/** Zeros may follow a gzip member. These make a dump large enough to get the thread. */
const PADDING = Buffer.alloc(2 ** 24);
const padded = (tables) =>
  writeDump({ ...tables, redirect: Buffer.concat([gzipSync(tables.redirect), PADDING]) }, "aawiki");

/** Returns the results or the error's message, and the number of threads that the run started. */
async function rank(dump, threads, options = {}) {
  const started = [];
  const note = (worker) => started.push(worker);
  process.on("worker", note);
  const context = { capacity: { ...CAPACITY, memory: 2 ** 27, threads } };
  const outcome = await rankInProcess(dump, options, { context }).then(
    ({ text, summary }) => ({ text, dropped: summary.dropped, wanted: summary.wanted }),
    ({ name, message }) => ({ name, message }),
  );
  process.off("worker", note);
  expect(started.map(({ threadId }) => threadId)).toEqual(started.map(() => -1));
  return { outcome, started: started.length };
}

test.each([
  ["new", {}, 1],
  ["new", { namespaces: [0, 14], missing: "keep", duplicates: "count" }, 1],
  ["new", { byItem: true }, 1],
  ["new", { allowPartial: true }, 0],
  ["mixed", {}, 0],
])("the %s schema with %j gets %i such thread, and the same results", async (schema, options, started) => {
  const dump = padded(tablesOf(randomWiki(3, 200), "aawiki", schema));
  const { outcome } = await rank(dump, 1, options);
  expect(outcome.text).toMatch(/^rank/);
  expect(await rank(dump, 2, options)).toEqual({ outcome, started });
});

const titles = [1, 2, 2 ** 40].map((targetId, i) => ({ namespace: 0, name: "ABC"[i], targetId }));
const tables = tablesOf({ titles, pages: titles.map((title) => ({ title, id: title.targetId, links: [] })) }, "aawiki");
const withRows = (rows) => tables.pagelinks.replace("-- Dump", `INSERT INTO \`pagelinks\` VALUES ${rows};\n$&`);

test("more links than may wait, and ids of over 32 bits, all arrive", async () => {
  const rows = [...Array(2_000_000).fill("(1,0,2)"), ...Array(100_000).fill(`(${2 ** 40},0,1)`), `(2,0,${2 ** 40})`];
  const { outcome, started } = await rank(padded({ ...tables, pagelinks: withRows(rows) }), 2);
  expect([started, outcome.dropped.duplicate]).toEqual([1, rows.length - 3]);
});

const sound = gzipSync(withRows(Array(1000).fill("(1,0,2)")));

test.each([
  ["a bad row", { pagelinks: withRows("(1,0,2),(1,x),(2,0,1)") }, /pagelinks.sql.gz has a row that is not/],
  ["a cut", { pagelinks: sound.subarray(0, -4) }, /pagelinks.sql.gz ends inside its gzip data/],
  ["a bad row in another table", { pagelinks: sound, page: tables.page.replace("'B'", "'B") }, /page.sql.gz has a row/],
])("%s gives the same message, and the thread ends", async (_, damaged, message) => {
  const dump = padded({ ...tables, ...damaged });
  const { outcome } = await rank(dump, 1);
  expect(outcome).toEqual({ name: "BadInput", message: expect.stringMatching(message) });
  expect(await rank(dump, 2)).toEqual({ outcome, started: 1 });
});
