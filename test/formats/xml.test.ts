import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseRankOptions } from "../../functions/base/options.ts";
import { format } from "../../functions/formats/xml.ts";
import { Feeder } from "../../functions/inputs/feeder.ts";
import { fuzzing, headOf, LOST, Recording, read } from "../wiki/recording.ts";

const revision = (text, { id = 1, time = "2020-01-01T00:00:00Z", more = "" } = {}) =>
  `<revision><id>${id}</id><timestamp>${time}</timestamp><contributor><id>99</id></contributor>` +
  `<comment>[[Summary]]</comment>${more}<text>${text}</text></revision>`;
const page = (title, ...parts) => `<page><title>${title}</title>${parts.join("")}</page>\n`;
const dump = (...parts) => `<mediawiki>\n${parts.join("")}</mediawiki>\n`;
const linking = (title, target) => page(title, revision(`[[${target}]]`));

async function summaryOf(text, given = {}) {
  const graph = await read(format, text, given);
  expect(graph.damage).toEqual([]);
  return graph.summary;
}

describe("an export's pages", () => {
  test("have the links of their newest revision, by time and then by id, in any order", async () => {
    const revisions = [
      revision("[[Old]]", { id: 9, time: "2019-12-31T23:59:59Z" }),
      revision("[[New]]", { id: 10 }),
      revision("[[Same time]]", { id: 2 }),
      revision("[[Other zone]]", { id: 11, time: "2020-01-01T00:30:00+01:00" }),
    ];
    for (const order of [revisions, revisions.toReversed()]) {
      expect(await summaryOf(dump(page("A", ...order)), { piece: 50 })).toEqual({ A: ["New"] });
      expect(await summaryOf(dump(...order.map((one) => page("A", one))), { split: 99 })).toEqual({ A: ["New"] });
    }
  });

  test("have no links if their text is empty, deleted, absent or of another model", async () => {
    const pages = [
      page(
        "A",
        revision("[[X]]"),
        '<revision><id>2</id><timestamp>2021-01-01T00:00:00Z</timestamp><text deleted="deleted" /></revision>',
      ),
      page("B", '<revision><text bytes="0"/></revision>'),
      page("C"),
      page("D", revision("[[X]]", { more: "<model>Scribunto</model>" })),
      page("E", revision("[[X]]", { more: "<model>css</model>" })),
    ];
    expect(await summaryOf(dump(...pages))).toEqual({ A: [], B: [], C: [], D: [], E: ["X"] });
  });

  test("take nothing from other slots, uploads, threads and log items", async () => {
    const slot = "<content><role>extra</role><model>json</model><text>[[Slot]]</text></content>";
    const upload = "<upload><timestamp>2030-01-01T00:00:00Z</timestamp><contents>AAAA</contents></upload>";
    const thread = "<DiscussionThreading><ThreadPage>B</ThreadPage></DiscussionThreading>";
    const log = "<logitem><id>1</id><logtitle>C</logtitle><text>[[Log]]</text></logitem>";
    const main = revision("[[Main]]").replace("</revision>", `${slot}</revision>`);
    expect(await summaryOf(dump(log, page("A", main, upload, thread), log))).toEqual({ A: ["Main"] });
  });

  test("are marked if their namespace does not count, and may still be redirects", async () => {
    const pages = [page("Talk:A", revision("[[X]]")), page("Odd:B", "<ns>9</ns>", revision("#REDIRECT [[C]]"))];
    const graph = await read(format, dump(...pages, page("C", revision("[[help:x]] [[fr:x]]"))));
    expect(graph.summary).toEqual({ "Talk:A": [], "Odd:B": "→ C", C: ["Help:X", "Fr:x"] });
    expect([[...graph.uncounted], [...graph.foreign]]).toEqual([["Talk:A", "Odd:B", "Help:X"], ["Fr:x"]]);
  });

  test("keep their own titles, and are reached by the usual spelling", async () => {
    const graph = await read(format, dump(page("iPod"), page("Image:A_b")));
    expect(Object.keys(graph.summary)).toEqual(["iPod", "Image:A_b"]);
    expect([...graph.fallbacks]).toEqual([["File:A b", "Image:A_b"]]);
  });
});

const RESAVED = `<?xml version='1.0' encoding='utf-8'?>\r
<!DOCTYPE mediawiki [ <!ENTITY e "> [[Entity]] <page>"> <!-- it's --> ]>\r
<m:mediawiki xmlns:m="http://www.mediawiki.org/xml/export-0.10/">\r
<!-- <m:page><m:title>Commented out</m:title></m:page> -->\r
<m:page ><m:title>\r\n Caf&#xE9; &amp; <![CDATA[R&D]]></m:title><m:redirect a=">" title = 'B &#67;'/></m:page >\r
<m:page id="2"><m:title>B</m:title><m:revision><m:text xml:space='preserve'>&e; a > b [[C<!-- [[X]] -->a]]\r
<![CDATA[<m:page><m:title>Quoted</m:title></m:page> <!-- [[X]] --> [[R&amp;D]] [[D]]]]><![CDATA[>]]></m:text>\r
</m:revision></m:page><m:page><m:title>C</m:title><?tool <m:page> ?></m:page></m:mediawiki>\r
<!-- <m:page> -->`;

describe("any split and piece size", () => {
  const sizes = (most) =>
    fc.record({ split: fc.integer({ min: 7, max: most }), piece: fc.integer({ min: 3, max: most }) });

  test("reads an export that another tool has written again", async () => {
    const agrees = async (given) => {
      const graph = await read(format, RESAVED, given);
      expect([graph.summary, graph.damage]).toEqual([{ "Café & R&D": "→ B C", B: ["Ca", "D", "R&D"], C: [] }, []]);
    };
    await fc.assert(fc.asyncProperty(sizes(700), agrees), fuzzing(150));
  });

  test("reads each page of joined exports once", async () => {
    const example = readFileSync("examples/harbourwiki.xml", "utf8");
    const text = `${example}\ufeff<?xml version="1.0"?>${dump(linking("Last", "A"))}`;
    const whole = await read(format, text);
    expect([whole.records, whole.summary.Last, whole.summary.Port]).toEqual([48, ["A"], "→ Harbour"]);
    const agrees = async ({ split, piece }) => {
      const graph = await read(format, text, { split: split + 300, piece });
      expect([graph.summary, graph.records, graph.damage]).toEqual([whole.summary, 48, []]);
    };
    await fc.assert(fc.asyncProperty(sizes(3000), agrees), fuzzing(20));
  });

  test("reports an export that is cut off anywhere, once, and keeps its whole pages", async () => {
    const text = dump(linking("A", "B"), linking("B", "A")).trimEnd();
    for (let length = "<mediawiki>".length; length < text.length; length++) {
      const cut = text.slice(0, length);
      const graph = await read(format, cut, { split: 60 + (length % 200), piece: 1 + (length % 40) });
      expect(graph.damage).toMatchObject([{ what: expect.stringContaining("without </mediawiki>"), byte: length }]);
      expect(graph.records).toBe(cut.split("</page>").length - 1);
    }
  });
});

describe("damage", () => {
  test.each([
    ["a page left open", "<page><title>B</title>", /"<page>" where/],
    ["a text left open", "<page><title>B</title><revision><text>[[A]]", /"<page>" where/],
    ["a lost start of a page", "B</title></page>", /"<\/title>" where/],
    ["a revision outside a page", revision(""), /"<revision>" where/],
    ["an unescaped tag", page("B", revision("<ref>x</ref>")), /"<ref>" where/],
    ["a broken tag", "<page><id <title>", /"<id " where/],
    ["a page without a title", page(""), /without a usable <title>/],
    ["a title over two lines", page("B\nC"), /without a usable <title>/],
    ["an export that starts before the last has ended", "<mediawiki>", /"<mediawiki>" where/],
    ["a hole of zeros", page("B", revision("[[A\0\0\0]]")), /zero bytes/],
    ["endless nesting", "<a>".repeat(1000), /"<a>" where/],
    ["text behind the end", "</mediawiki>a b\n<mediawiki>", /text outside/],
  ])("such as %s is reported, and the pages around it are kept", async (_, middle, what) => {
    for (const given of [{}, { split: 90, piece: 11 }]) {
      const graph = await read(format, dump(linking("A", "C"), middle, linking("C", "A")), given);
      expect(graph.summary).toEqual({ A: ["C"], C: ["A"] });
      expect(graph.damage).toMatchObject([{ what: expect.stringMatching(what) }]);
    }
  });

  test("includes a title that is not UTF-8, which could merge with another", async () => {
    const graph = await read(format, Buffer.from(dump(page("Café"), page("B")), "latin1"));
    expect([graph.summary, graph.damage]).toMatchObject([
      { B: [] },
      [{ remedy: expect.stringContaining("--encoding") }],
    ]);
  });

  test("that loses bytes loses only the pages that it touches", async () => {
    const text = Buffer.from(dump(linking("A", "B"), linking("B", "C"), linking("C", "D"), linking("D", "A")));
    const [graph, options, damage] = [new Recording(), parseRankOptions({}), []];
    const layout = format.prepare(headOf(text), options);
    const feeding = { first: true, damage: (fault) => damage.push(fault) };
    const reader = format.reader({ ...feeding, layout, options, graph, aligned: true, note() {}, tally() {} });
    await new Feeder(reader, feeding).feed([
      { bytes: text.subarray(0, text.indexOf("[[C]]")), own: true, byte: 0 },
      { damage: LOST, own: true },
      { bytes: text.subarray(text.indexOf("[[D]]")), own: true, byte: 0 },
    ]);
    expect([graph.summary, damage]).toEqual([{ A: ["B"], D: ["A"] }, [LOST]]);
  });

  test("of any byte never crashes or hangs the reader", async () => {
    const text = dump(
      linking("A", "B"),
      page("B", '<redirect title="A"/>', revision("<![CDATA[x]]>")),
      linking("C", "A"),
    );
    const edits = fc.tuple(
      fc.integer({ min: 12, max: text.length }),
      fc.nat(30),
      fc.constantFrom(..."<>/\"'&!?\0 ", "<page", "<!--"),
    );
    const survives = async ([at, count, put], piece) => {
      const broken = text.slice(0, at) + put + text.slice(at + count);
      const [whole, pieces] = [await read(format, broken), await read(format, broken, { piece })];
      expect([pieces.summary, pieces.damage.length > 0]).toEqual([whole.summary, whole.damage.length > 0]);
    };
    await fc.assert(fc.asyncProperty(edits, fc.integer({ min: 1, max: 50 }), survives), fuzzing(500));
  });
});

describe("the head", () => {
  const siteOf = (siteinfo) =>
    format.site(
      format.prepare(
        headOf(`<mediawiki xml:lang="de"><siteinfo>${siteinfo}</siteinfo></mediawiki>`),
        parseRankOptions({}),
      ),
    );

  test("tells the wiki's name, language, namespaces and case rules", () => {
    const namespaces = `<namespace key="0"/><namespace case='first-letter' key='4'>A &amp; B</namespace>`;
    const site = siteOf(`<sitename>W</sitename><case>case-sensitive</case><namespaces>${namespaces}</namespaces>`);
    expect(site).toMatchObject({ name: "W", language: "de" });
    expect(site.namespaces.filter(({ key }) => [0, 4, 14].includes(key))).toEqual([
      { key: 0, name: "", firstLetter: false },
      { key: 4, name: "A & B", firstLetter: true },
      { key: 14, name: "Category", firstLetter: false },
    ]);
  });

  test.each([
    ["https://a.example/wiki/Main/Page", "https://a.example/wiki/"],
    ["http://a.example/w/index.php?title=Main", "http://a.example/w/index.php?title="],
    ["http://a.example/wiki/index.php/Main", "http://a.example/wiki/index.php/"],
    ["//a.example/Main", "https://a.example/"],
    ["javascript:a/b", undefined],
  ])("with the base %s gives pages the address %s", (base, address) => {
    expect(siteOf(`<base>${base}</base>`).pageAddress).toBe(address);
  });

  test.each([
    ['<?xml version="1.0"?><feed><doc/></feed>', /another kind.*"feed"/],
    ["<graphml>\n<node/>\n</graphml>", /another kind/],
    ['<svg width="1">', /another kind/],
    ["<page>\n<title>A</title></page>", /another kind/],
    ["of a text</text></revision>\n  </page>\n  <page>\n", /not a whole MediaWiki export/],
    ['Warning: deprecated\n<mediawiki version="0.11">', /does not start with a tag/],
    ['<mediawiki xmlns="http', /incomplete/],
    ["<mediawiki><siteinfo><sitename>W</sitename><base>ht", /ends inside its <siteinfo>/],
    [dump(page("A", '<revision><text bytes="5" id="1" /></revision>')), /stub dump[\s\S]*pages-articles/],
    [dump(page("A", '<revision><text id="1"></text></revision>')), /stub dump/],
  ])("%j is claimed, and refused", (text, message) => {
    expect(format.recognises(headOf(text))).toBe(true);
    expect(() => format.prepare(headOf(text))).toThrow(message);
  });

  test("need not show a stub dump for it to be refused", async () => {
    const stub = page("A", '<revision><text bytes="5" /></revision>');
    const blanks = page("B", revision("")).repeat(2000);
    await expect(read(format, dump(blanks, stub))).rejects.toThrow(/stub dump/);
    expect(await summaryOf(dump(blanks, stub, linking("C", "A")))).toEqual({ A: [], B: [], C: ["A"] });
  });

  test.each([
    "<http://a.example/> <http://b.example/>\n",
    "<urn:a> <urn:b>\n",
    "<a>\t<b>\n",
    "1 2\n",
    "<html><body></body></html>",
    '<?xml version="1.0"?><!DOCTYPE html><html xmlns="x"></html>',
    "<title>A</title><text>[[B]]</text>\n",
    "<page><title>A</title><text>[[B]]</text></page>\n",
    "",
  ])("%j is left to other formats", (text) => expect(format.recognises(headOf(text))).toBe(false));
});
