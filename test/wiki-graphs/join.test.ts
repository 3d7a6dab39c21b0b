// The in-memory join, against a plain reading of the rules and against the partitioned join.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { runStep } from "../../functions/steps/run.ts";
import { CAPACITY, fileWith, rankInProcess, scratch } from "../pipeline/in-process.ts";
import { caseCount } from "../test-size.ts";
import { graphOf, randomWiki, tablesOf, writeDump } from "./sql-wikis.ts";

const stepsOf = ({ summary }) => summary.stages.map(({ name }) => name);
const rowsOf = (links) => [...new Set(links.filter(([from, to]) => from !== to).map((link) => link.join("\t")))].sort();
const itemsOf = ({ text }) =>
  new Map(
    text
      .split("\n")
      .slice(1, -1)
      .map((row) => row.split("\t"))
      .map((row) => [row[1], row[5] || undefined]),
  );

const OPTIONS = [
  {},
  { redirects: "keep" },
  { missing: "keep" },
  { namespaces: [0, 14] },
  { namespaces: "all", redirects: "keep", missing: "keep" },
];

test.each(["new", "old", "mixed"])("in the %s schema, both joins give the graph that the rules do", async (schema) => {
  for (let seed = 0; seed < caseCount(20, 5); seed++) {
    const wiki = randomWiki(seed);
    const options = { ...OPTIONS[seed % OPTIONS.length], export: "links" };
    const dump = writeDump(tablesOf(wiki, "aawiki", schema), "aawiki");
    const inMemory = await rankInProcess(dump, options);
    const partitioned = await rankInProcess(dump, { ...options, splitSize: "1k" });
    expect([stepsOf(inMemory)[2], stepsOf(partitioned)[3]]).toEqual(["join", "parse"]);

    const { pages, links } = graphOf(wiki, options);
    for (const [, to] of links) if (!pages.has(to)) pages.set(to, undefined);
    expect(inMemory.links, `seed ${seed}`).toEqual(rowsOf(links));
    expect(itemsOf(inMemory), `seed ${seed}`).toEqual(pages);
    expect(inMemory.links).toEqual(partitioned.links);
    expect(inMemory.summary.dropped, `seed ${seed}`).toEqual(partitioned.summary.dropped);
  }
});

test("gzip is never unpacked into the store, and the run knows its wiki and date", async () => {
  const ranked = await rankInProcess(writeDump(tablesOf(randomWiki(4), "dewiki"), "dewiki"));
  expect(stepsOf(ranked).slice(0, 6)).toEqual(["survey", "plan", "join", "combine", "label", "shard"]);
  expect(ranked.summary.wiki).toMatchObject({ name: "dewiki", language: "de" });
  expect(JSON.parse(readFileSync(join(ranked.folder, "graph/manifest.json"), "utf8")).dumpDate).toBe("20260101");
});

test("a file with all tables, in any order, gives the same graph as a file for each", async () => {
  const wiki = randomWiki(8);
  const { page, pagelinks, ...others } = tablesOf(wiki, "aawiki");
  const backup = fileWith(gzipSync([pagelinks, ...Object.values(others), page].join("")), "backup.sql.gz");
  expect((await rankInProcess(backup, { export: "links" })).links).toEqual(rowsOf(graphOf(wiki).links));
});

test("the wanted pages count the links to each missing title, also through a redirect", async () => {
  const [a, b, via, lacking, rare] = ["A", "B", "Via", "Lacking", "Rare"].map((name, i) => ({
    namespace: 0,
    name,
    targetId: i + 1,
  }));
  const pages = [
    { title: a, id: 1, links: [lacking, rare, b] },
    { title: b, id: 2, links: [via] },
    { title: via, id: 3, redirect: lacking, links: [lacking] },
  ];
  const { summary } = await rankInProcess(
    writeDump(tablesOf({ titles: [a, b, via, lacking, rare], pages }, "aawiki"), "aawiki"),
  );
  expect(summary.wanted).toEqual([
    { title: "Lacking", links: 2 },
    { title: "Rare", links: 1 },
  ]);
  expect(summary.dropped.missingPage).toBe(3);
});

test("a wiki whose titles would not fit in memory is joined across partitions", async () => {
  const wiki = randomWiki(4);
  const context = { capacity: { ...CAPACITY, memory: 2 ** 26 } };
  const ranked = await rankInProcess(writeDump(tablesOf(wiki, "aawiki"), "aawiki"), { export: "links" }, { context });
  expect(stepsOf(ranked).slice(0, 4)).toEqual(["survey", "unpack", "plan", "parse"]);
  expect(ranked.links).toEqual(rowsOf(graphOf(wiki).links));
});

describe("damage to a gzip that is parsed as it is inflated", () => {
  const titles = ["A", "B", "C"].map((name, i) => ({ namespace: 0, name, targetId: i + 1 }));
  const tables = tablesOf({ titles, pages: titles.map((title, i) => ({ title, id: i + 1, links: [] })) }, "aawiki");
  const start = tables.pagelinks.replace("-- Dump completed\n", "");
  // This is long enough for its rows to be parsed before its checksum is seen.
  const insert = (row) => `INSERT INTO \`pagelinks\` VALUES ${Array(700_000).fill(row).join(",")};\n`;
  const members = [gzipSync(start + insert("(1,0,2)")), gzipSync(`${insert("(2,0,3)")}-- Dump completed\n`)];
  const rank = (pagelinks, options) =>
    rankInProcess(writeDump({ ...tables, pagelinks }, "aawiki"), { export: "links", ...options });

  test("is not there in the sound file", async () => {
    expect((await rank(Buffer.concat(members))).links).toEqual(["A\tB", "B\tC"]);
  });

  test("that fails a checksum is refused, and --allow-partial keeps no row that the checksum covers", async () => {
    const file = Buffer.concat(members);
    file[file.length - 6] ^= 1;
    await expect(rank(file)).rejects.toThrow(
      /pagelinks.sql.gz fails its gzip checksum, at byte [\d,]+: .*--allow-partial/s,
    );
    const { links, summary } = await rank(file, { allowPartial: true });
    expect([links, summary.partial]).toEqual([["A\tB"], true]);
    expect(summary.warnings).toEqual([expect.stringContaining("fails its gzip checksum")]);
  });

  test("that cuts the file off is refused, and --allow-partial keeps the whole rows", async () => {
    const file = Buffer.concat(members).subarray(0, -1000);
    await expect(rank(file)).rejects.toThrow(/pagelinks.sql.gz ends inside its gzip data/);
    const { links, summary } = await rank(file, { allowPartial: true });
    expect([links, summary.warnings.length]).toEqual([["A\tB", "B\tC"], 1]);
  });

  test("in a row is placed in the unpacked text", async () => {
    const file = gzipSync(`${start}INSERT INTO \`pagelinks\` VALUES (1,0,2),(1,x),(2,0,3);\n-- Dump completed\n`);
    await expect(rank(file)).rejects.toThrow(`, at byte ${start.length + 39} of its unpacked text`);
    expect((await rank(file, { allowPartial: true })).links).toEqual(["A\tB", "B\tC"]);
  });
});

describe("by item", () => {
  const SCHEMAS = ["new", "old", "mixed"];
  function writeWikis(seed, count = 3) {
    const root = scratch();
    const wikis = Array.from({ length: count }, (_, i) => randomWiki(seed * count + i, 30 + 10 * (i % 3)));
    const folders = wikis.map((wiki, i) =>
      writeDump(tablesOf(wiki, `w${i}wiki`, SCHEMAS[i % 3]), `w${i}wiki`, join(root, `w${i}`)),
    );
    return { root, wikis, folders };
  }

  /** Ranks a weighted list of the expected links. An item without links is in it as a self-link, which is dropped. */
  function rankExpected(wikis, options) {
    const rows = wikis.flatMap((wiki) => {
      const { pages, links } = graphOf(wiki, options);
      const between = links.map((ends) => ends.map((title) => pages.get(title))).filter(([from, to]) => from && to);
      const items = [...pages.values()].filter(Boolean);
      return [...rowsOf(between), ...items.map((item) => `${item}\t${item}`)].map((row) => `${row}\t1\n`);
    });
    const { reverse } = options;
    return rankInProcess(fileWith(rows.join("")), {
      columns: "1,2,3",
      selfLinks: "drop",
      reverse,
      tolerance: 1e-12,
      export: "links",
    });
  }

  function expectSameRanks(actual, expected) {
    expect(actual.links).toEqual(expected.links);
    expect([...actual.scores.keys()].sort()).toEqual([...expected.scores.keys()].sort());
    for (const [title, score] of expected.scores) expect(actual.scores.get(title)).toBeCloseTo(score, 10);
  }

  const BY_ITEM = { byItem: true, tolerance: 1e-12, export: "links" };

  test("a link weighs the number of wikis that have it, however the work is divided", async () => {
    for (let seed = 0; seed < caseCount(15, 5); seed++) {
      const { root, wikis } = writeWikis(seed);
      const plan = [{}, { shards: 3, splitSize: "1k" }, { duplicates: "count", reverse: true }][seed % 3];
      const options = { ...OPTIONS[seed % OPTIONS.length], ...plan };
      expectSameRanks(await rankInProcess(root, { ...BY_ITEM, ...options }), await rankExpected(wikis, options));
    }
  });

  test("results stand in for their dumps, also partitioned, sharded, reversed or pruned ones", async () => {
    const { root, folders } = writeWikis(1);
    const first = await rankInProcess(folders[0], { splitSize: "1k", shards: 2, reverse: true });
    const second = await rankInProcess(folders[1], { missing: "keep", dangling: "backlink" });
    const mixed = await rankInProcess([second.folder, folders[2], first.folder], BY_ITEM);
    const direct = await rankInProcess(root, BY_ITEM);
    expect(mixed.text).toBe(direct.text);
    expect(mixed.summary.wikis).toEqual(direct.summary.wikis);
  });

  test("results that cannot stand in are refused by name", async () => {
    const { root, folders } = writeWikis(2);
    const [own, merged, xml] = [
      await rankInProcess(folders[0]),
      await rankInProcess(root, BY_ITEM),
      await rankInProcess("examples/harbourwiki.xml"),
    ];
    await expect(rankInProcess([own.folder, root], BY_ITEM)).rejects.toThrow("has the wiki w0wiki twice");
    await expect(rankInProcess([merged.folder, folders[1]], BY_ITEM)).rejects.toThrow("is already a ranking by item");
    await expect(rankInProcess(xml.folder, BY_ITEM)).rejects.toThrow("holds results without Wikidata items");
    await expect(rankInProcess([own.folder, folders[1]], { ...BY_ITEM, namespaces: "0,14" })).rejects.toThrow(
      "built with --namespaces 0",
    );
    await expect(rankInProcess([own.folder, folders[1]])).rejects.toThrow("pass --by-item");
  });

  test.each([
    [{ namespaces: "14,0" }, "--namespaces 0,14"],
    [{ redirects: "keep" }, "--redirects keep"],
  ])("results made with %j join only wikis that have the same", async (options, flag) => {
    const { folders } = writeWikis(2);
    const { folder } = await rankInProcess(folders[0], options);
    await expect(rankInProcess([folder, folders[1]], BY_ITEM)).rejects.toThrow(
      new RegExp(`w0wiki has .*${flag}.*w1wiki`),
    );
    const [mixed, direct] = [
      await rankInProcess([folder, folders[1]], { ...BY_ITEM, ...options }),
      await rankInProcess(folders.slice(0, 2), { ...BY_ITEM, ...options }),
    ];
    expect(mixed.text).toBe(direct.text);
  });

  test.each([
    ["examples/harbourwiki.xml", { byItem: true }, "is in the format xml, which does not give Wikidata items"],
    ["examples/harbourwiki.xml", { labels: "dewiki" }, "--labels is for a ranking of Wikidata items"],
    ["examples/harbourwiki.xml", { export: "sitelinks" }, "--export sitelinks is for a ranking of Wikidata items"],
  ])("%s with %j is refused", async (input, options, message) => {
    await expect(rankInProcess(input, options)).rejects.toThrow(message);
  });

  test("two wikis without the option are refused with their names", async () => {
    await expect(rankInProcess(writeWikis(3, 2).root)).rejects.toThrow(/"w0wiki" and "w1wiki".*--by-item/s);
  });

  test("a wiki that cannot be read ends the run by name, unless --allow-partial leaves it out", async () => {
    const { root, wikis, folders } = writeWikis(4);
    const page = join(folders[1], "w1wiki-20260101-page.sql.gz");
    writeFileSync(page, readFileSync(page).subarray(0, 30));
    await expect(rankInProcess(root, BY_ITEM)).rejects.toThrow("w1wiki-20260101-page.sql.gz ends inside its gzip data");
    const partial = await rankInProcess(root, { ...BY_ITEM, allowPartial: true });
    expect(partial.summary.wikis.map(({ name }) => name)).toEqual(["w0wiki", "w2wiki"]);
    expect(partial.summary.warnings).toContainEqual(expect.stringContaining("w1wiki is left out: "));
    expectSameRanks(partial, await rankExpected([wikis[0], wikis[2]], {}));
  });

  test("forty tiny wikis share two tasks, which pause between wikis when a Lambda's time runs out", async () => {
    const { root, wikis } = writeWikis(0, 40);
    let calls = 0;
    function call(message, context) {
      if (message.step !== "join") return runStep(message, context);
      calls++;
      return runStep(message, { ...context, timeLeft: () => 0 });
    }
    const ranked = await rankInProcess(root, BY_ITEM, { call });
    expect([ranked.summary.splits, calls]).toEqual([2, 40]);
    expectSameRanks(ranked, await rankExpected(wikis, {}));
  });
});
