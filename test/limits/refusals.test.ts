import { readdirSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import tar from "tar-stream";
import { describe, expect, test } from "vitest";
import { LIMITS } from "../../functions/base/limits.ts";
import { inputFolder, page } from "../inputs/input-folder.ts";
import { article, rankCapped, tables, wiki, wikiPage } from "./capped.ts";

const LONGEST = "x".repeat(LIMITS.labelBytes);
const FILLER = gzipSync(Buffer.alloc(2 ** 23, "x"));

/** A gzip file of `before`, more letters than a record may have, and `after`. */
function overlong(before, after) {
  const filler = Array(LIMITS.recordBytes / 2 ** 23 + 1).fill(FILLER);
  return Buffer.concat([gzipSync(before), ...filler, gzipSync(after)]);
}

function tarOf(members) {
  const archive = tar.pack();
  for (const [header, content] of members) archive.entry(header, content);
  archive.finalize();
  return buffer(archive);
}

async function expectRefusal(files, message, ...args) {
  const { status, errors } = await rankCapped(inputFolder(files), "in", ...args);
  expect([status, errors]).toEqual([2, expect.stringMatching(message)]);
}

describe("a record past the limit is refused by name", () => {
  const around = (text) => text.split("…");

  test.each([
    ["revision", wiki(wikiPage("A", "…"))],
    ["line", "<title>A</title><text>…</text>\n"],
    ["row of a table", "a\tb\nb\ta\t…\n"],
    ["row of SQL", tables({ page: "(1,0,'A',0)", pagelinks: "(1,0,'A')", redirect: "(1,0,'…')" })],
    ["Enterprise record", article("A", "…")],
  ])("%s", (_, text) => expectRefusal({ in: overlong(...around(text)) }, /in has a record of over 128 MiB.*limit/));

  test("HTML page", () =>
    expectRefusal(
      { "in/a.html": page("A"), "in/b.html.gz": overlong("<html>", "</html>") },
      /b\.html\.gz is over 128 MiB.*limit/,
    ));
});

describe.each([
  ["a table", (label) => `a\tb\na\t${label}\n`],
  ["XML", (label) => wiki(wikiPage("A", "") + wikiPage(label, "[[A]]"))],
  ["lines", (label) => `<title>A</title><text/>\n<title>${label}</title><text>[[A]]</text>\n`],
  ["SQL", (label) => tables({ page: `(1,0,'A',0),(2,0,'${label}',0)`, pagelinks: "(2,0,'A')" })],
  ["an Enterprise dump", (label) => article("A", "") + article(label, "")],
  [
    "an archive of pages",
    (label) =>
      tarOf([
        [{ name: "a.html" }, page("A")],
        [{ name: label }, page("B")],
      ]),
  ],
])("a label in %s", (_, holding) => {
  test("is ranked at the limit, and refused by name past it", async () => {
    const fixture = inputFolder({ in: await holding(LONGEST) });
    expect((await rankCapped(fixture, "in")).status).toBe(0);
    expect(fixture.bytes("out/ranks.tsv").includes(`\t${LONGEST}\t`)).toBe(true);
    await expectRefusal({ in: await holding(`${LONGEST}x`) }, /64 KiB/);
  });
});

test("layers are unpacked up to the limit for nesting, and refused by name past it", async () => {
  const nested = (layers) => (layers === 0 ? "a b\n" : gzipSync(nested(layers - 1)));
  expect((await rankCapped(inputFolder({ in: nested(LIMITS.nesting) }), "in")).summary.links).toBe(1);
  await expectRefusal({ in: nested(LIMITS.nesting + 1) }, /over 6 layers .* limit for nesting/);
});

test("a file that would unpack to 100 GiB is refused by name", async () => {
  const gibibyte = gzipSync(Buffer.concat(Array(128).fill(gzipSync(Buffer.alloc(2 ** 23)))));
  await expectRefusal(
    { in: gzipSync(Buffer.concat(Array(100).fill(gibibyte))) },
    /20,000 times .* limit for expansion/,
  );
});

test("more shards than the limit are refused by name", () =>
  expectRefusal({ in: "a b\n" }, /--shards .*1,?024/, "--shards", String(LIMITS.shards + 1)));

test("entities that a file declares are neither expanded nor fetched", async () => {
  const fixture = inputFolder({ other: "[[B]]" });
  const laughs = Array.from({ length: 30 }, (_, i) => `<!ENTITY e${i + 1} "${`&e${i};`.repeat(10)}">`).join("");
  const declared = `<!DOCTYPE mediawiki [<!ENTITY e0 "[[B]]">${laughs}<!ENTITY other SYSTEM "${fixture.path("other")}">]>`;
  fixture.put({ in: declared + wiki(wikiPage("A", "&e30; &other;") + wikiPage("B", "") + wikiPage("&e30;", "[[A]]")) });
  expect((await rankCapped(fixture, "in", "--export", "links")).links).toEqual(["&e30;\tA"]);
});

test("an archive's paths and links never reach the disk", async () => {
  const fixture = inputFolder({ outside: "x y\n" });
  const members = [
    [{ name: "../../../../climbed" }, "a b\n"],
    [{ name: fixture.path("absolute") }, "b c\n"],
    [{ name: "link", type: "symlink", linkname: fixture.path("outside") }],
    [{ name: "link" }, "c d\n"],
  ];
  fixture.put({ in: await tarOf(members) });
  expect((await rankCapped(fixture, "in", "--export", "links")).links).toEqual(["a\tb", "b\tc", "c\td"]);
  expect(readdirSync(fixture.path(".")).sort()).toEqual(["in", "out", "outside"]);
  expect(readdirSync(fixture.path("out"), { recursive: true }).join()).not.toMatch(/climbed|absolute/);
  expect(String(fixture.bytes("outside"))).toBe("x y\n");
});
