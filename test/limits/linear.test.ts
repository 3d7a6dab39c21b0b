// Each input is so large that time which grew with its square would pass the cap many times over.
import { describe, expect, test } from "vitest";
import { inputFolder } from "../inputs/input-folder.ts";
import { article, escaped, rankCapped, tables, wiki, wikiPage } from "./capped.ts";

const SIZE = 2 ** 21;
const CHAIN_PAGES = 1e6;

const flood = (unit, size = SIZE) => unit.repeat(Math.ceil(size / unit.length));
const many = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join("");

async function ranked(files, ...args) {
  const run = await rankCapped(inputFolder(files), ...args);
  expect(run.status, run.errors).toBe(0);
  return run;
}

describe("megabytes of markup that never closes", () => {
  test("in wikitext leave the links before them", async () => {
    const units = [
      ...["[[", "[[a", "[[a|", "[[a|]", "]]", "<!--", "<!-- -->", "<", "&", "&#0", "&#x", "%", " ", "{{", "'''"],
      ...["<nowiki>", "<nowiki ", "</nowiki ", "<ref>", "<ref><poem><gallery>", "<ref></ref", "<includeonly>"],
    ];
    const targets = [
      " ",
      "_",
      "%41",
      "&amp;",
      "&a",
      ":",
      "../",
      "/",
      "é",
      "\u0301",
      "\u0323\u0301",
      "\u200e",
      "~",
      "#",
    ];
    const texts = [...units.map((unit) => flood(unit)), ...targets.map((unit) => `[[x${flood(unit, SIZE / 4)}y]]`)];
    const starts = [flood(" "), `#REDIRECT${flood(" ")}`, `#REDIRECT [[a|${flood("]x")}`];
    const pages = [...texts.map((text) => `[[A]] ${text}`), ...starts.map((start) => `${start} x [[A]]`)];
    const dump = wiki(wikiPage("A", "") + many(pages.length, (i) => wikiPage(`Talk:${i}`, escaped(pages[i]))));
    const { summary } = await ranked({ dump }, "dump", "--namespaces", "all");
    // The last page is a redirect, to "A".
    expect([summary.pages, summary.links]).toEqual([pages.length, pages.length - 1]);
  });

  test("in XML leave the pages around them", async () => {
    const asides = [
      flood("<!---->"),
      flood("<![CDATA[]]>"),
      `<!--${flood("<page>")}-->`,
      flood("<?a?>"),
      flood("&amp;"),
    ];
    const tags = [
      flood("<a/>"),
      `<redirect${flood(' a=""')}/>`,
      `<redirect${flood(" ")}/>`,
      `<redirect${flood(" a")}/>`,
    ];
    const dump = wiki(
      many(asides.length, (i) => wikiPage(`P${i}`, `[[A]]${asides[i]}`)) +
        many(tags.length, (i) => `<page><title>T${i}</title>${tags[i]}</page>`) +
        `<page><title>A</title>${many(5e4, (i) => `<revision><id>${i}</id><text>[[P${i}]]</text></revision>`)}</page>`,
    );
    const { summary } = await ranked({ dump }, "dump");
    expect([summary.pages, summary.links]).toEqual([asides.length + 2, asides.length]);
  });

  const HTML = [
    ...["<", "<a", "<a ", '<a href="', "<a href=x ", "<div>", "</div>", "<b><i></p>", "<svg>", "<nav>", "&", "&a", '"'],
    ...[
      "<!--",
      "<!-- -->",
      "<![CDATA[",
      "<?",
      "<script>",
      "<script ",
      "<title>",
      "<template>",
      "<body ",
      "<h1 ",
      "<meta ",
    ],
  ].map((unit) => flood(unit, SIZE / 2));
  const ADDRESSES = ["../", "%", "%c3", "&amp;", " ", "/"].map((unit) => `<a href="x${flood(unit)}y">`);
  const BASES = ["a/", "/", "%c3"].map(
    (unit) => `<base href="/${flood(unit)}">${flood('<a href="x"></a>', SIZE / 32)}`,
  );
  const bodies = [...HTML, ...ADDRESSES, ...BASES];

  test.each([
    ["a site", (_, body) => `<html><body>${body}`],
    ["a wiki", (name, body) => `<html><h1 class="firstHeading">${name}</h1><!-- start content -->${body}`],
  ])("in the pages of %s leave the links before them", async (_, page) => {
    const files = Object.fromEntries(
      bodies.map((body, i) => [`in/p${i}.html`, page(`P${i}`, `<a href="/a.html">${body}`)]),
    );
    const { summary } = await ranked({ ...files, "in/a.html": page("A", "") }, "in");
    expect([summary.pages, summary.links]).toEqual([bodies.length + 1, bodies.length]);
  });

  test("in Enterprise records leave the links before them", async () => {
    const records = many(HTML.length, (i) => article(`P${i}`, `<a rel="mw:WikiLink" href="./A">${HTML[i]}`));
    const { summary } = await ranked({ dump: article("A", "") + records }, "dump");
    expect([summary.pages, summary.links]).toEqual([HTML.length + 1, HTML.length]);
  });

  test.each([
    ["a quote that opens every row", `a\tb\n${flood('"a\tb\n')}`, 2],
    ["one stray quote", `a\tb\n"a\tb\n${flood("a\tb\n")}`, 2],
    ["a cell of quotes", `a,b,${flood('"')}\nb,a,${flood('"')}"\n`, 2],
    ["a row of empty quoted cells", `a,b${flood(',""')}\nb,a\n`, 2],
    ["a row of opening quotes", `a,b${flood(',"x')}\nb,a\n`, 2],
    ["a cell of line breaks", `a,b,"${flood("\n")}"\nb,a,x\n`, 2],
    ["padding", `b a\na${flood(" ")}b${flood(" ")}\n`, 2],
    ["empty rows and comments", `a b\n${flood("\n")}${flood("#\n")}b a\n`, 2],
  ])("as %s in a table leave its links", async (_, table, links) => {
    const { summary } = await ranked(
      { table },
      "table",
      "--columns",
      "1,2",
      "--header",
      "no",
      "--split-size",
      String(SIZE / 4),
    );
    expect(summary.links).toBe(links);
  });

  test("in damaged SQL leave the rows around them", async () => {
    const junk = [",(", ",('", ",(''", "\\'", ",(1,0,'a", ",( ", "\nCREATE TABLE a (", "\nINSERT INTO a ("];
    const dump = many(junk.length, (i) =>
      tables({ page: `(${i + 1},0,'P${i}',0)`, pagelinks: `(${i + 1},0,'P0'),(x${flood(junk[i], SIZE / 2)}` }),
    );
    const { summary } = await ranked({ dump }, "dump", "--allow-partial");
    expect([summary.pages, summary.links, summary.partial]).toEqual([junk.length, junk.length - 1, true]);
  });
});

describe.each([1, 3])("with %i shards, very many pages", (shards) => {
  const plan = ["--shards", String(shards), "--split-size", String(4 * SIZE), "--export", "links"];

  test("in one chain of redirects lead to its end", async () => {
    const chain = many(CHAIN_PAGES, (i) => wikiPage(i, `#REDIRECT [[${i + 1}]]`));
    const dump = wiki(wikiPage("A", "[[0]]") + chain + wikiPage(CHAIN_PAGES, "[[A]]"));
    expect((await ranked({ dump }, "dump", ...plan)).links).toEqual([`${CHAIN_PAGES}\tA`, `A\t${CHAIN_PAGES}`]);
  });

  test("in one chain of links are pruned one after another", async () => {
    const table = `a b\nb a\nb 0\n${many(CHAIN_PAGES, (i) => `${i} ${i + 1}\n`)}`;
    expect((await ranked({ table }, "table", "--dangling", "prune", ...plan)).links).toEqual(["a\tb", "b\ta"]);
  });
});
