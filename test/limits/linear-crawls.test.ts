// Each input is so large that time which grew with its square would pass the cap many times over.
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { chunked, HTML, joined, links, record, redirect, reply } from "../formats/warc/write.ts";
import { inputFolder } from "../inputs/input-folder.ts";
import { stressSize } from "../test-size.ts";
import { rankCapped } from "./capped.ts";

/** This is just below the limit for a header, and the size of a site's sample. */
const SIZE = stressSize(1e6);

const flood = (unit, size = SIZE) => unit.repeat(Math.ceil(size / unit.length));

async function counts(files, input) {
  const { status, errors, summary } = await rankCapped(inputFolder(files), input);
  expect(status, errors).toBe(0);
  return [summary.pages, summary.links];
}

test("a crawl's long fields, tiny chunks and long addresses leave its links", async () => {
  const html = links("/");
  const inChunks = { http: { ...HTML, "Transfer-Encoding": "chunked" } };
  const captures = [
    ...[" ", "\r\n ", "\r", ":", "\r\nA: b"].map((unit) => [html, { warc: { X: `x${flood(unit)}x` } }]),
    ...[" ", "charset ", ";"].map((unit) => [html, { http: { "Content-Type": `text/html;charset${flood(unit)}x` } }]),
    ...["gzip,", " "].map((unit) => [
      gzipSync(html),
      { http: { ...HTML, "Content-Encoding": `gzip,${flood(unit)}x` } },
    ]),
    [chunked(html + flood(" ", SIZE / 4), 1), inChunks],
    [html + flood("0"), inChunks],
    [`${html}<base href="/${flood("a/", 16000)}">${flood("<a href=b>", SIZE / 10)}`],
    [html + links(flood("../"), flood("%"))],
  ];
  const crawl = joined(
    reply("/", links()),
    captures.map(([body, more], i) => reply(`/${i}`, body, more)),
    flood("\r\n", 4 * SIZE),
    flood(`${record("metadata", {})}`, 4 * SIZE),
  );
  expect(await counts({ crawl }, "crawl")).toEqual([captures.length + 1, captures.length]);
});

test("a crawl's long chain of redirects and many captures of one page are followed", async () => {
  const length = stressSize(48_000);
  const records = Array.from({ length }, (_, i) => [redirect(`/${i}`, `/${i + 1}`), reply("/", links("0"))]);
  expect(await counts({ crawl: joined(records.flat(), reply(`/${length}`, links())) }, "crawl")).toEqual([2, 1]);
});

test.each(["<a ", "<a  href=//", "<link rel=canonical ", "<!--", "<meta =", " ", "<a href=//a.b/a/a/a>"])(
  "a site that is flooded with %j is searched for its own address",
  async (unit) => {
    const files = { "site/a.html": `${links("b.html")}<a ${flood(unit)}`, "site/b.html": links() };
    expect(await counts(files, "site")).toEqual([2, 1]);
  },
);
