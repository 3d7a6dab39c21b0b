import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BadInput } from "../../functions/base/errors.ts";
import { FinalDamage } from "../../functions/base/fault.ts";
import { parseRankOptions } from "../../functions/base/options.ts";
import { format } from "../../functions/formats/warc.ts";
import { SplitGraph } from "../../functions/titles/split-graph.ts";
import { inputFolder } from "../inputs/input-folder.ts";
import { fileWith, rankInProcess } from "../pipeline/in-process.ts";
import { fuzzing } from "../wiki/recording.ts";
import { chunked, HOST, HTML, joined, links, record, redirect, reply } from "./warc/write.ts";

async function rank(inputs, options) {
  const { pages, links, summary } = await rankInProcess(inputs, { export: ["links"], ...options });
  const short = (text) => text.replaceAll(HOST, "").replace("\t", " ");
  return { pages: pages.map(({ title }) => short(title)).sort(), links: links.map(short), summary };
}
const rankRecords = (records, options) => rank(fileWith(joined(records), "crawl.warc"), options);
const dated = (year) => ({ warc: { "WARC-Date": `${year}-01-01T00:00:00.123456Z` } });
const encoded = (coding) => ({ http: { ...HTML, "Content-Encoding": coding } });
const leaves = (...paths) => paths.map((path) => reply(path, links()));

/** The ways in which crawlers store a page. */
const STORED = {
  plain: (path, html) => reply(path, html),
  "with its address in angle brackets": (path, html) =>
    reply(path, html, { warc: { "WARC-Target-URI": `<${HOST}${path}>` } }),
  chunked: (path, html) => reply(path, chunked(html), { http: { ...HTML, "transfer-encoding": "Chunked" } }),
  "in chunks of gzip": (path, html) =>
    reply(path, chunked(gzipSync(html)), { http: { ...encoded("gzip").http, "Transfer-Encoding": "chunked" } }),
  "in deflate": (path, html) => reply(path, deflateSync(html), encoded("deflate")),
  "in raw deflate": (path, html) => reply(path, deflateRawSync(html), encoded("deflate")),
  "in br around gzip": (path, html) => reply(path, brotliCompressSync(gzipSync(html)), encoded("gzip, br")),
  "decoded under renamed fields": (path, html) =>
    reply(path, html, { http: { ...HTML, "X-Crawler-Content-Encoding": "gzip", "x-orig-content-encoding": "br" } }),
  "decoded under the original fields": (path, html) =>
    reply(path, html, { http: { ...encoded("gzip").http, "Transfer-Encoding": "chunked" } }),
  "without a media type": (path, html) => reply(path, html, { http: {} }),
  "with a folded field": (path, html) => reply(path, html, { http: { "Content-Type": "\r\n\ttext/html" } }),
  "as a resource": (path, html) => record("resource", { "WARC-Target-URI": HOST + path, ...HTML }, html),
};

describe("a crawl's pages", () => {
  test.each(Object.entries(STORED))("can be stored %s", async (_, store) => {
    expect((await rankRecords([store("/", links("a")), ...leaves("/a")])).links).toEqual(["/ /a"]);
  });

  test("are only the HTML replies with status 200", async () => {
    const records = [
      record("warcinfo", {}, "software: test\r\n"),
      record("request", { "WARC-Target-URI": `${HOST}/` }, "GET / HTTP/1.1\r\n\r\n"),
      record("response", { "WARC-Target-URI": "dns:pier.example" }, "pier.example. 60 IN A 192.0.2.1"),
      record("resource", { "WARC-Target-URI": `urn:text:${HOST}/`, ...HTML }, links("/")),
      reply("/", links("gone", "logo.png", "inner.warc", "mailto:a@pier.example", "unseen")),
      reply("/gone", links("/"), { status: 404 }),
      reply("/logo.png", Buffer.alloc(3e6), { http: { "Content-Type": "image/png" } }),
      reply("/inner.warc", reply("/inner", links("/")), { http: { "Content-Type": "application/warc" } }),
    ];
    expect(await rankRecords(records)).toMatchObject({ pages: ["/"], links: [] });
    expect((await rankRecords(records, { missing: "keep" })).pages).toEqual(["/", "/gone", "/unseen"]);
  });

  test("are reached however an address is spelt", async () => {
    const home = links("HTTPS://me@PIER.example:443/a#x", "café", "%7eb|c", "q?x=1&amp;y=2", "q?x=2", "#top");
    const records = [reply("/", home), ...leaves("/a", "/caf%c3%a9", "/~b%7Cc", "/q?x=1&y=2")];
    expect((await rankRecords(records, { selfLinks: "keep" })).links).toEqual(
      ["/a", "/caf%C3%A9", "/q?x=1&y=2", "/~b%7Cc"].map((to) => `/ ${to}`),
    );
  });

  test("obey a base, a refresh, redirects and --html-links", async () => {
    const records = [
      reply("/", `<base href="/d/">${links("old", "/loop")}<nav>${links("/n")}</nav>`),
      redirect("/d/old", "../moved"),
      reply("/moved", '<meta http-equiv="refresh" content="0; url=a">'),
      redirect("/loop", "/pool"),
      redirect("/pool", "/loop"),
      ...leaves("/a", "/n"),
    ];
    expect(await rankRecords(records)).toMatchObject({ pages: ["/", "/a", "/n"], links: ["/ /a"] });
    expect((await rankRecords(records, { htmlLinks: "all" })).links).toEqual(["/ /a", "/ /n"]);
  });

  test("take their encoding from the reply before the meta tag", async () => {
    const page = Buffer.from(`<meta charset="koi8-r">${links("\xe0")}`, "latin1");
    const http = { "Content-Type": 'text/html; charset="windows-1251"' };
    const records = [reply("/http", page, { http }), reply("/meta", page), ...leaves("/а", "/Ю")];
    expect((await rankRecords(records)).links).toEqual(["/http /%D0%B0", "/meta /%D0%AE"]);
  });

  test("come from their newest capture, in any file", async () => {
    const { path } = inputFolder({
      "1.warc": joined(reply("/", links("a", "b", "c"), dated(2022)), leaves("/a", "/b"), redirect("/a", "/")),
      "2.warc": joined(
        reply("/", links("old"), dated(2021)),
        reply("/", "", dated(2023)),
        reply("/", links(), { status: 503, ...dated(2023) }),
        redirect("/b", "/old", dated(2025)),
        leaves("/old", "/c"),
        redirect("/c", "/c#x", dated(2025)),
      ),
    });
    expect((await rank([path("1.warc"), path("2.warc")])).links).toEqual(["/ /a", "/ /c", "/ /old"]);
  });

  test("survive their revisits, which may be other names for them", async () => {
    const revisit = (path) =>
      reply(path, "", { type: "revisit", warc: { ...dated(2025).warc, "WARC-Refers-To-Target-URI": `${HOST}/a` } });
    const { links: found, summary } = await rankRecords([
      reply("/", links("copy", "old")),
      reply("/a", links("/")),
      ...[revisit("/a"), revisit("/copy"), redirect("/old", "/b", { type: "revisit" }), ...leaves("/b")],
    ]);
    expect(found).toEqual(["/ /a", "/ /b", "/a /"]);
    expect(summary.notes.join()).toContain("2 revisit records");
  });

  test("are counted in a note if they cannot be read in full", async () => {
    const { links: found, summary } = await rankRecords([
      reply("/", gzipSync(links("br")).subarray(0, -9), { ...encoded("gzip"), warc: { "WARC-Truncated": "length" } }),
      ...["br", "gzip", "zstd"].map((coding) => reply(`/${coding}`, Buffer.alloc(40, 0xff), encoded(coding))),
    ]);
    expect(found).toEqual(["/ /br"]);
    expect(summary.notes.join()).toMatch(/cut short 1 page.*no links were read from 3 pages/);
  });
});

describe("a crawl's files", () => {
  const records = [reply("/", links("a")), reply("/a", links("/"))];

  test("may be a WACZ or a folder, with indexes and logs", async () => {
    const { path, sh } = inputFolder({
      "c/archive/1.warc.gz": gzipSync(records[0]),
      "c/archive/2.warc": records[1],
      "c/archive/1.warc.wet.gz": gzipSync(record("conversion", {}, "text")),
      "c/indexes/index.cdx.gz": gzipSync("example,pier)/ 2024 {}\n"),
      "c/indexes/index.idx": "!meta 0 {}\n",
      "c/pages/pages.jsonl": '{"format":"json-pages-1.0"}\n',
      "c/pages/extraPages.jsonl": '{"format":"json-pages-1.0"}\n',
      "c/logs/crawl.log": "{}\n",
      "c/reports/hosts-report.txt": "1 2 pier.example\n",
      "c/datapackage.json": "{}",
      "c/datapackage-digest.json": "{}",
    });
    sh("cd c && zip -qr0 ../c.wacz .");
    for (const input of ["c", "c.wacz"]) expect((await rank(path(input))).links).toEqual(["/ /a", "/a /"]);
  });

  test.each([
    [/is a WET file.*\nGive the WARC/, joined(record("warcinfo", {}), record("conversion", {}, "text"))],
    [/is a WAT file.*\nGive the WARC/, record("metadata", {}, '{"Container":{},"Envelope":{}}')],
    [/old ARC format.*\n.*warcio recompress/, "filedesc://a.arc 0.0.0.0 20050614070144 text/plain 76\n\0"],
    [/no HTML reply with status 200/, reply("/", "", { status: 404 })],
    [/give that crawl's files too/, reply("/", "", { type: "revisit" })],
  ])("are refused if they give no pages: %s", async (message, bytes) => {
    await expect(rank(fileWith(gzipSync(bytes)))).rejects.toThrow(message);
  });

  test.each([
    ["ends inside a record", records[1].subarray(0, -20)],
    ["has something else where a record should start", "<html>\n\n"],
    ["has a record without a valid Content-Length", "WARC/1.0\r\nContent-Length: -1\r\n\r\n"],
    ["has a record without a WARC-Target-URI", record("response", {})],
    ["has a record that does not end where its Content-Length says", `${records[1]}`.replace("<html>", "<html     >")],
    ["times its stored size", reply("/", brotliCompressSync(Buffer.alloc(2 ** 22, " ")), encoded("br"))],
  ])("are damaged at a record's byte: %s", async (what, bad) => {
    await expect(rankRecords([records[0], bad])).rejects.toThrow(`${what}, at byte ${records[0].length}:`);
    const partial = await rankRecords([records[0], bad], { allowPartial: true });
    expect(partial).toMatchObject({ pages: ["/"], summary: { partial: true } });
  });
});

describe("a random site in WARC", () => {
  const page = fc.record({
    targets: fc.uniqueArray(fc.nat(9), { maxLength: 4 }),
    store: fc.constantFrom(...Object.values(STORED)),
    moved: fc.boolean(),
  });
  const sites = fc.array(page, { minLength: 1, maxLength: 8 });
  const recordsOf = (site) =>
    site.flatMap(({ targets, store, moved }, i) => [
      store(`/p/${i}`, links(...targets.map((to) => (site[to]?.moved ? `../old/${to}` : `${to}#part`)))),
      moved ? redirect(`/old/${i}`, `${HOST}/p/${i}`) : record("metadata", {}, "via: x\r\n\r\n"),
    ]);

  /** Runs only the reader, which is fast enough to try at every byte. */
  function read(bytes, pieceSize) {
    async function* pieces() {
      for (let at = 0; at < bytes.length; at += pieceSize) yield bytes.subarray(at, at + pieceSize);
    }
    return format.readWhole(pieces(), { options, graph: new SplitGraph({}, 16), tally() {} });
  }
  const options = parseRankOptions({});

  test("gives its links", async () => {
    const property = fc.asyncProperty(sites, fc.boolean(), async (site, packed) => {
      const expected = site.flatMap(({ targets }, i) =>
        targets.filter((to) => to !== i && to < site.length).map((to) => `/p/${i} /p/${to}`),
      );
      const found = await rankRecords(recordsOf(site).map((bytes) => (packed ? gzipSync(bytes) : bytes)));
      expect([found.pages.length, found.links]).toEqual([site.length, expected.sort()]);
    });
    await fc.assert(property, fuzzing(30));
  });

  test("is refused when it is cut at any byte inside a record", async () => {
    const property = fc.asyncProperty(sites, fc.integer({ min: 1, max: 2000 }), async (site, pieceSize) => {
      const records = recordsOf(site).slice(0, 4);
      const file = joined(records);
      let start = 0;
      for (const { length } of records) {
        for (let cut = start + 1; cut < start + length; cut++) {
          const error = await read(file.subarray(0, cut), pieceSize).catch((thrown) => thrown);
          expect(error).toBeInstanceOf(FinalDamage);
          expect(error.record).toMatchObject({ what: "ends inside a record", byte: start });
        }
        start += length;
        await read(file.subarray(0, start), pieceSize);
      }
    });
    await fc.assert(property, fuzzing(8));
  });

  test("gives a result or bad input when it is mutated", async () => {
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 6 });
    const property = fc.asyncProperty(sites, edits, fc.boolean(), async (site, changes, allowPartial) => {
      const file = joined(recordsOf(site));
      for (const [at, byte] of changes) file[at % file.length] = byte;
      await rank(fileWith(file), { allowPartial }).catch((error) => expect(error.name).toBe(new BadInput("").name));
    });
    await fc.assert(property, fuzzing(120));
  });
});
