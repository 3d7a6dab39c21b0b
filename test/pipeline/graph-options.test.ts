// --undirected, --weights and --nodes.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { rank } from "../../library/index.ts";
import { rankFiles } from "../formats/table/rank-files.ts";
import { parquetOf } from "../formats/table/write.ts";
import { inputFolder } from "../inputs/input-folder.ts";
import { itemWikis } from "../results/item-wikis.ts";
import { caseCount } from "../test-size.ts";
import { rankInProcess, scratch } from "./in-process.ts";
import { distance, referenceGraph, referenceScores } from "./reference.ts";

const TABLE = "from,to,trips\n1,2,5\n2,3,1\n2,1,2\n3,3,4\n";
const NODES = "id,label\n1,a\n2,b\n3,c\n4,d\n";
const bothWays = (links) =>
  links.flatMap(([a, b, weight]) =>
    a === b
      ? [[a, b, weight]]
      : [
          [a, b, weight],
          [b, a, weight],
        ],
  );

test("the three options give the reference's scores, in any plan", async () => {
  const link = fc.tuple(fc.nat(39), fc.nat(39), fc.nat(4));
  const choices = fc.record({
    undirected: fc.boolean(),
    weights: fc.constantFrom(undefined, "trips"),
    duplicates: fc.constantFrom("once", "count"),
    dangling: fc.constantFrom("redistribute", "backlink"),
    reverse: fc.boolean(),
    shards: fc.constantFrom(1, 3),
    splitSize: fc.constantFrom(undefined, 1024),
  });
  const property = fc.asyncProperty(
    fc.array(link, { minLength: 1, maxLength: 300, size: "max" }),
    choices,
    async (rows, options) => {
      const titles = Array.from({ length: 45 }, (_, id) => `the page that has the number ${id}`);
      const files = {
        in: `from,to,trips\n${rows.join("\n")}\n`,
        nodes: titles.map((title, id) => `${id}\t${title}\n`).join(""),
      };
      const ranked = await rankFiles(files, { ...options, iterations: 4 });
      const links = rows.map(([a, b, weight]) => [titles[a], titles[b], options.weights ? weight : 1]);
      const graph = referenceGraph(titles, options.undirected ? bothWays(links) : links, {
        ...options,
        columns: options.weights,
      });
      expect(ranked.links).toEqual(graph.rows);
      expect(distance(referenceScores(graph, { iterations: 4 }).scores, ranked.scores)).toBeLessThan(1e-7);
    },
  );
  await fc.assert(property, { seed: 13, numRuns: caseCount(20, 4) });
});

test("--undirected does not double the weights of a file that is undirected already", async () => {
  const table = "Source,Target,Type,Weight\na,b,Undirected,2\na,c,Directed,2\n";
  const { scores } = await rankFiles(table, { undirected: true, weights: "weight" });
  expect(scores.get("b")).toBeCloseTo(scores.get("c"), 9);
});

describe("a list of nodes", () => {
  test.each([
    ["ids alone", "1\n2\n3\n", "1 2 3"],
    ["ids and names with spaces", "1 a a\n2 b\n3 c\n", "a a b c"],
    ["Common Crawl's counts of hosts", "1\tcom.a\t4\n2\tcom.b\t1\n", "com.a com.b"],
    ["labels that repeat", "id,label\n1,a\n2,a\n", "1 2"],
    ["a label too few", "id,label\n1,a\n", "1 2"],
    ["the names before the ids", "a\t1\nb\t2\n", "a b"],
    ["pandas' index as the id", ",name\n1,a\n2,b\n", "a b"],
    ["pandas' index before the id", ",key,city\n1,2,b\n2,1,a\n3,7,c\n", "a b c"],
    ["Parquet", parquetOf({ name: ["a", "b"], id: [1, 2] }), "a b"],
    ["JSON Lines", '{"id": 1, "name": "a"}\n{"id": 2, "name": "b"}\n', "a b"],
  ])("with %s names the pages", async (_, nodes, titles) => {
    expect((await rankFiles({ in: "from,to\n1,2\n", nodes })).titles).toBe(titles);
  });

  test.each([
    ["R's write.csv", '"","name","age"\n"1","a",30\n"2","b",30\n"3","c",30\n'],
    ["R's write.table", '"name" "age"\n"1" "a" 30\n"2" "b" 30\n"3" "c" 30\n'],
    ["ids that the links do not use", "Id,Label\n1,a\n2,b\n3,c\n"],
    ["a description after the name", "name,about\na,first\nb,second\nc,third\n"],
  ])("with %s is matched to links between names", async (_, nodes) => {
    expect((await rankFiles({ in: "from,to\na,b\n", nodes })).titles).toBe("a b c");
  });

  test("whose ids were saved as decimals gets a note", async () => {
    expect((await rankFiles({ in: "1 2\n2 1\n", nodes: "1.0,a\n2.0,b\n" })).notes).toMatch(
      /"1.0" and "1" are two pages/,
    );
  });

  test("of names alone, beside links between numbers, gets a note", async () => {
    expect((await rankFiles({ in: "0 1\n1 0\n", nodes: "a\nb\n" })).notes).toMatch(/rows are further pages/);
  });
});

test("the library takes the options, and ranking again keeps them", async () => {
  const { path } = inputFolder({ table: TABLE, nodes: NODES });
  const run = (input, options) => rank(input, { out: scratch(), threads: 1, tolerance: 1e-10, ...options });
  const scoresOf = ({ top }) => new Map(top.map(({ title, score }) => [title, score]));
  const built = { weights: 3, nodes: path("nodes") };
  const directed = await run(path("table"), built);
  const undirected = await run(path("table"), { ...built, undirected: true });
  expect(undirected.top.map(({ title }) => title)).toEqual(["b", "a", "c", "d"]);
  for (const [input, options] of [
    [directed, { undirected: true }],
    [undirected, {}],
    [undirected, { undirected: true, shards: 2 }],
  ]) {
    expect(distance(scoresOf(await run(input.out, options)), scoresOf(undirected))).toBeLessThan(1e-7);
  }
  await expect(run(directed.out, { weights: "other" })).rejects.toThrow(/built with --weights 3/);
  await expect(run(directed.out, { nodes: path("table") })).rejects.toThrow(/built with --nodes/);
  await expect(run(undirected.out, { undirected: false })).rejects.toThrow(/built with --undirected/);
});

test("by item, --undirected adds each link's reverse, and --weights and --nodes are refused", async () => {
  const run = (options) => rankInProcess(itemWikis(), { byItem: true, export: ["links"], ...options });
  const links = (await run({})).links.map((link) => link.split("\t"));
  const expected = new Set(bothWays(links).map(([a, b]) => `${a}\t${b}`));
  expect((await run({ undirected: true })).links).toEqual([...expected].sort());
  for (const option of ["weights", "nodes"])
    await expect(run({ [option]: "x" })).rejects.toThrow(`--${option} does not apply`);
});
