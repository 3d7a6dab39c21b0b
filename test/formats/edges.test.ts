import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { LIMITS } from "../../functions/base/limits.ts";
import { format } from "../../functions/formats/edges.ts";
import { headOf, pairs, readTable } from "./table/read-table.ts";

const read = (content, options, plan) => readTable(format, content, options, plan);
const links = async (content, options) => (await read(content, options)).links;
const RING = pairs("a>b b>c c>a");
const NUMBERS = pairs("1>2 2>3 3>1");
const CITIES = pairs("New York>Rome|Rome>San Jose|San Jose>New York", "|");

describe("a re-saved table gives the clean one's links", () => {
  test.each([
    ["commas", "a,b\nb,c\nc,a\n", RING],
    ["semicolons", "a;b\nb;c\nc;a", RING],
    ["pipes with spaces", "a | b\nb | c\nc | a\n", RING],
    ["runs of spaces", "  1   2\n  2 3  \n3\t1\n", NUMBERS],
    ["tabs that line up", "a\t\tb\nb\tc\nc\t\t\ta\n", RING],
    ["a comma and a tab", "a,\tb\nb,\tc\nc,\ta\n", RING],
    ["arrows", "a -> b\nb -> c\nc -> a\n", RING],
    ["CRLF", "1\t2\r\n2\t3\r\n3\t1\r\n", NUMBERS],
    ["lone CRs", "1,2\r2,3\r3,1\r", NUMBERS],
    ["doubled CRs", "1,2\r\r\n2,3\r\r\n3,1\r\r\n", NUMBERS],
    ["Ctrl-Z on its own line", "1,2\r\n2,3\r\n3,1\r\n\x1a", NUMBERS],
    ["Ctrl-Z after the last label", "a b\nb c\nc a\x1a", RING],
    ["a NUL after a label", "a\0,b\nb,c\nc,a\n", RING],
    ["empty rows", "\n,\na,b\n , \n\n,,,\nb,c\nc,a\n\n", RING],
    ["comments", '# one, "two\na,b\n#b,d\nb,c\n"# saved, again",\nc,a\n', RING],
    ["an indented comment", "a b\n  # remark\nb c\nc a\n", RING],
    ["spaces around cells", ' a , b \n "b" ,\t"c" \nc, a\n', RING],
    ["a separator at each row's end", "a;b;\nb;c;\nc;a;\n", RING],
    ["an empty column between", "a\t\tb\nb\t\tc\nc\t\ta\n", RING],
    ["an empty first column", ",a,b\n,b,c\n,c,a\n", RING],
    ["Excel's sep line", "sep=;\na;b\nb;c\nc;a\n", RING],
    ["a header", "FROM,To\na,b\nb,c\nc,a\n", RING],
    ["a header of SNAP's", "FromNodeId ToNodeId\na b\nb c\nc a\n", RING],
    ["a header with like endings", "from_station;to_station\na;b\nb;c\nc;a\n", RING],
    ["a numbered header", "node_1,node_2\na,b\nb,c\nc,a\n", RING],
    ["any text above numbers", "voter,candidate\n1,2\n2,3\n3,1\n", NUMBERS],
    ["text above a column of numbers", "who,whom,times\na,b,1\nb,c,2\nc,a,3\n", RING],
    ["a header in another order", "target,source\nb,a\nc,b\na,c\n", RING],
    ["an id column", "id,Source,Target\n1,a,b\n2,b,c\n3,c,a\n", RING],
    ["pandas' index", ",who,whom\n0,1,2\n1,2,3\n2,3,1\n", NUMBERS],
    ["R's row numbers", '"from" "to"\n"1" "a" "b"\n"2" "b" "c"\n"3" "c" "a"\n', RING],
    ["a title", "My links\n\nsource,target\na,b\nb,c\nc,a\n", RING],
    ["a padded title", "Links of 2024;;\n;;\nsource;target;kind\na;b;x\nb;c;x\nc;a;x\n", RING],
    ["a title with the separator", "Links, March 2024\nsource,target\na,b\nb,c\nc,a\n", RING],
    ["a title above spaces", "Links from page to page\nsource target\na b\nb c\nc a\n", RING],
    ["a title above other names", "Votes\nvoter\tcandidate\n1\t2\n2\t3\n3\t1\n", NUMBERS],
    ["joined files", "\ufeffLinks\nsource,target\na,b\n\ufeffLinks\nsource,target\nb,c\nsource,target\nc,a\n", RING],
    ["KONECT's comments", "% asym unweighted\n% 3 3 3\n1 2\n2 3\n% more\n3 1\n", NUMBERS],
    ["Matrix Market", "%%MatrixMarket matrix coordinate pattern general\n%\n3 3 3\n1 2\n2 3\n3 1\n", NUMBERS],
    ["NetworkX's attributes", "a b {'w': 1, 'k': 2}\nb c {'w': 1, 'k': 3}\nc a {}\n", RING],
    ["decimal commas after semicolons", "a;b;0,5\nb;c;1,5\nc;a;2,5\n", RING],
    ["decimal commas after spaces", "1 2 0,5\n2 3 1,5\n3 1 2,5\n", NUMBERS],
    ["spaces in labels between tabs", "New York\tRome\nRome\tSan Jose\nSan Jose\tNew York\n", CITIES],
    ["spaces in labels between commas", "New York,Rome\nRome,San Jose\nSan Jose,New York\n", CITIES],
    ["quoted labels between spaces", '"New York" Rome\nRome "San Jose"\n"San Jose" "New York"\n', CITIES],
  ])("%s", async (_, content, expected) => {
    expect(format.recognises(headOf(content))).toBe(true);
    for (const plan of [{}, { split: 3, piece: 3 }]) expect((await read(content, {}, plan)).links).toEqual(expected);
  });
});

describe("labels", () => {
  test.each([
    ["numbers are text", "007 7\n0 00\n1e3 1000\n", "007>7 0>00 1e3>1000"],
    ["large numbers stay apart", "4294967297 1\n999999999 1000000000\n", "4294967297>1 999999999>1000000000"],
    ["# and % within a table are text", "%C3%81\tC#\nC#\t#1\n%\t%25\n", "%C3%81>C# C#>#1 %>%25"],
    ["stray quotes are text", '"Al"_Y\t12"\na"b\t"open\n', '"Al"_Y>12" a"b>"open'],
    ["an open quote takes no later row", 'a,"b\nc,"d,e"\n', 'a>"b c>d,e'],
    ["quotes hold separators and quotes", '"a,b","c""d"""\n', 'a,b>c"d"'],
    ["tabs and line breaks are escaped", '"a\tb","c\r\nd\ne"\n', "a\\tb>c\\nd\\ne"],
    ["commas in tab-separated titles are text", "A,_B\tC,_D\nC,_D\tA,_B\n", "A,_B>C,_D C,_D>A,_B"],
    ["quotes between spaces hold commas", '"a,b" c\nd "e,f"\n', "a,b>c d>e,f"],
    ["a decimal comma after spaces parts nothing", "a b 0,5\nc d 1,5\n", "a>b c>d"],
    ["addresses hold commas", "http://a/1,2 http://b/3,4\n", "http://a/1,2>http://b/3,4"],
    ["numbered labels are no header", "node1,node2\nnode3,node4\n", "node1>node2 node3>node4"],
    ["usual names that recur are no header", "start,end\nend,middle\n", "start>end end>middle"],
    ["usual names below a link are one too", "go,from\nfrom,to\nto,go\n", "go>from from>to to>go"],
  ])("%s", async (_, content, expected) => {
    expect(await links(content)).toEqual(pairs(expected));
  });

  test.each(["<img src=x onerror=f()>", '{"a": 1}'])("a first label such as %s is text", async (label) => {
    expect(await links(`${label}\tb\n`)).toEqual([[label, "b"]]);
  });

  test("tabs part labels even where all rows have as many words", async () => {
    expect(await links("New York\tRome\nRome\tSan Jose\n")).toEqual(CITIES.slice(0, 2));
  });

  test("a label that is not UTF-8 is Windows-1252, whatever its neighbours are", async () => {
    const content = Buffer.concat([Buffer.from("Caf\xe9,\x80\x96\n", "latin1"), Buffer.from("Café,Å\n")]);
    for (const split of [4, 100]) {
      const result = await read(content, {}, { split });
      expect(result.links).toEqual(pairs("Café>€– Café>Å"));
      expect(result.notes).toEqual([expect.stringMatching(/Windows-1252.*--encoding/)]);
    }
  });

  test("a stray byte leaves the rest of a UTF-8 label as it is", async () => {
    expect(await links(Buffer.concat([Buffer.from("a,Rätô"), Buffer.of(0xe9)]))).toEqual(pairs("a>Rätôé"));
  });

  test("a label may be as long as the limit, and no longer", async () => {
    const longest = "x".repeat(LIMITS.labelBytes);
    expect(await links(`a,b\nb,${longest}\n`)).toHaveLength(2);
    expect((await read(`a,b\nb,${longest}x\n`)).fault).toMatchObject({ line: 2, what: "has a label of over 64 KiB" });
  });

  test("megabytes of quotes are read", async () => {
    const rows = 100_000;
    expect(await links(`a,"b\n${'""c,d""\n'.repeat(rows)}`, { separator: "comma" })).toHaveLength(rows + 1);
    const long = `a,b,"${'""\n'.repeat(1e6)}"\nb,c,d\n`;
    expect((await read(long, { separator: "comma" }, { piece: 4096 })).links).toEqual(pairs("a>b b>c"));
  });
});

describe("columns", () => {
  const TABLE = "Sales\nmonth,Seller Name,buyer,total\nMay,a,b,2\nMay,b,c,3\n";

  test("are chosen by number or by name, in any case", async () => {
    expect(await links(TABLE, { columns: "3,2" })).toEqual(pairs("b>a c>b"));
    expect(await links(TABLE, { columns: "seller_name,BUYER" })).toEqual(pairs("a>b b>c"));
    expect(await links("1 2\n2 3\n", { columns: "2,1" })).toEqual(pairs("2>1 3>2"));
    expect(await links("# Old\tNew\n1\t2\n", { columns: "New,Old" })).toEqual(pairs("2>1"));
  });

  test("that the table lacks are refused, with those it has", async () => {
    await expect(read("from,to\na,b\n", { columns: "from,till" })).rejects.toThrow(/"till".*"from", "to"/);
    await expect(read("a,b\n", { columns: "1,2,3" })).rejects.toThrow(/no column 3.*2 columns/);
    await expect(read("from,to\na,b\n", { columns: "from,1" })).rejects.toThrow(/twice/);
  });

  test("--header settles what the first row is", async () => {
    expect(await links("source,target\na,b\n", { header: "no" })).toEqual(pairs("source>target a>b"));
    expect(await links("Title\ncat,dog\na,b\n", { header: "yes" })).toEqual(pairs("a>b"));
    expect(await links("0,1\n0,1\n1,2\n", { header: "yes" })).toEqual(pairs("0>1 1>2"));
  });
});

describe("notes", () => {
  test.each(["a,b\nb,c\n", "# SNAP\n1\t2\n", "a b\nb c\nc a\n"])("none is given for %j", async (content) => {
    expect((await read(content)).notes).toEqual([]);
  });

  test.each([
    [
      "Mine\nid;to;from\n1;a;b\n",
      /semicolon.*"Mine" is a title.*line 2 is the header.*"from" to "to".*"id" is ignored/,
    ],
    ["1 2 0.5\n2 1 3\n", /column 3 is ignored \(--weights 3/],
    ["cat,dog\na,b\nb,c\nc,a\n", /line 1 is a link \(--header yes/],
    ["a, b;c\nc;a, b\n", /semicolon-separated \(--separator/],
    ["1 2\n2 3 1\n", /--format adjacency/],
    ["from,to\na,b,c\n", /more cells than the header/],
    ["% sym unweighted\n1 2\n", /comments.*both ways/],
    [`${"1 2\n".repeat(400)}1 2 3 4\n`, /extra cells were ignored.*--format adjacency/],
  ])("one line says what was guessed (%#)", async (content, expected) => {
    expect((await read(content)).notes).toEqual([expect.stringMatching(expected)]);
  });
});

describe("bad tables", () => {
  test.each([
    ["a,b\n\n# c\nb\nc,a\n", 4, "target"],
    ['a,"b\nb"\n,c\n', 3, "source"],
    ['from,to\r\na,""\r\n', 2, "target"],
    ["1 2\n2 3\n3", 3, "target"],
    ["a\tb\t1\nb\t\t2\nc\ta\t3\n", 2, "target"],
    ["a\tb\nNew York\nb\ta\n", 2, "target"],
    ["lonely\na,b\nb,a\n", 1, "target"],
    ["7\n1,2\n2,1\n", 1, "target"],
  ])("%j lacks a label in line %i", async (content, line, part) => {
    expect((await read(content)).fault).toMatchObject({ line, what: `has a row without a ${part}` });
  });

  test("a table that two separators fit is refused until --separator settles it", async () => {
    await expect(read("a,b;c\nd,e;f\n")).rejects.toThrow(/--separator semicolon or --separator comma/);
    expect(await links("a,b;c\nd,e;f\n", { separator: "comma" })).toEqual(pairs("a>b;c d>e;f"));
  });

  test.each(["1 2 3\n2 3\n3 1 2 4\n", "a,b,c\nb,c\nc,a,b,d\n", "a\tb,c\nb\ta,c\nc\ta\n", "a: b\nb: c\n"])(
    "the list %j is sent to --format adjacency",
    async (content) => {
      expect(format.recognises(headOf(content))).toBe(true);
      await expect(read(content)).rejects.toThrow(/--format adjacency/);
      expect((await links(content, { columns: "1,2" })).length).toBeGreaterThan(1);
    },
  );

  test("labels with spaces are not cut apart", async () => {
    await expect(read("Rome Oslo\nOslo New York\nOslo Rome\n")).rejects.toThrow(/line 2.*quotes/s);
  });

  test.each([
    ['{"nodes": [1, 2], "links": []}', "JSON"],
    ["[\n  [1, 2],\n  [2, 3]\n]", "JSON"],
    ['<?xml version="1.0"?>\n<a b="c"/>', "XML"],
    ["digraph G {\n a -> b\n}", "Graphviz"],
    ["*Vertices 2\n1 a\n", "Pajek"],
    ["\x89PNG\r\n\x1a\n\0\0\0 a b", "binary"],
    ["This is not a graph.\n", "prose"],
    ["Dear reader, these files hold the links.\nUnpack them first, then read on.\n", "prose"],
    [readFileSync("LICENSE", "utf8"), "prose"],
  ])("other text is refused by its kind (%#)", async (content, kind) => {
    expect(format.recognises(headOf(content))).toBe(false);
    await expect(read(content)).rejects.toThrow(new RegExp(`links.txt is not a table.*${kind}`));
  });
});

describe("weights", () => {
  const weigh = (values) => read(values.map((value) => `a;b;${value}\n`).join(""), { columns: "1,2,3" });

  test.each([
    ["2|0|0.10|1e-3|.5|+3|-0|12345678901234567", [2, 0, 0.1, 0.001, 0.5, 3, 0, 12345678901234568]],
    ["0,5|1,234|1.234|2,5E+2|1 234,5", [0.5, 1.234, 1234, 250, 1234.5]],
    ["1,234|1,234,567|1'234.5|1.234", [1234, 1234567, 1234.5, 1.234]],
  ])("%s are read with one decimal mark", async (values, expected) => {
    expect((await weigh(values.split("|"))).links.map((link) => link[2])).toEqual(expected);
  });

  test.each([
    ["-2.5", '"-2.5" is negative'],
    ["NaN", '"NaN" is not a number'],
    ["0x10", '"0x10" is not a number'],
    ["Infinity", '"Infinity" is not a number'],
    ["1e999", '"1e999" is too large'],
    ["", "the weight's cell is empty"],
    ["1,234", '"1,234" could be 1.234 or 1234'],
  ])("%j is a fault with its line", async (value, why) => {
    expect((await weigh([1, value, 2])).fault).toMatchObject({ line: 2, why });
  });

  test("a bad weight does not turn the first row into a header", async () => {
    expect((await read("a,b,oops\nb,c,1\n", { columns: "1,2,3" })).fault).toMatchObject({ line: 1 });
    expect((await read("x,y,-1\nb,c,1\n", { columns: "1,2,3" })).fault).toMatchObject({ line: 1 });
  });
});
