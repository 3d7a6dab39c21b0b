import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { parseRankOptions } from "../../functions/base/options.ts";
import { looksLikeHtml } from "../../functions/inputs/html-page.ts";
import { unpack } from "../../functions/inputs/unpack.ts";
import { inputFolder, page, rows } from "./input-folder.ts";

const LINKS = rows(50);
const PNG = Buffer.from("89504e470d0a1a0a0000000d", "hex");
const LISTING = "<html><head><title>Index of /enwiki/</title></head><body><a href='x'>x</a></body></html>";

test("plain and bz2 files are used in place, whatever their names say", async () => {
  const fixture = inputFolder({ "plain.gz": LINKS, "packed.txt": gzipSync(LINKS) });
  fixture.sh("bzip2 <plain.gz >README");
  expect(await fixture.look(["plain.gz", "README", "packed.txt"])).toMatchObject({
    texts: [
      { name: "plain.gz", codec: "plain", size: LINKS.length },
      { name: "README", codec: "bz2" },
    ],
    streams: [{ name: "packed.txt", compression: "gzip", size: gzipSync(LINKS).length }],
    skipped: [],
  });
});

test.each([
  ["missing", undefined, /^missing does not exist\.\n/],
  ["empty", "", /^empty is empty\.\n/],
  ["junk", Buffer.from(Uint32Array.from({ length: 999 }, (_, i) => i).buffer), /^junk is binary data/],
  ["picture", PNG, /^picture is an image/],
  ["dump.xml.bz2", page("404 Not Found"), /^dump.xml.bz2 is a single HTML page, probably a server's reply/],
  ["pointer", "version https://git-lfs.github.com/spec/v1\noid sha256:0\n", /Git LFS pointer/],
])("the input %s is refused", async (name, content, message) => {
  const fixture = inputFolder(content === undefined ? {} : { [name]: content });
  await expect(fixture.look(name)).rejects.toMatchObject({ name: "BadInput", message: expect.stringMatching(message) });
});

test("a file counts once, however it is reached", async () => {
  const fixture = inputFolder({ "d/a": LINKS });
  fixture.sh("ln -s d/a link");
  const { texts, inputs, skipped } = await fixture.look(["d/a", "link", "d", "d/a"]);
  expect(texts.map(({ name }) => name)).toEqual(["d/a"]);
  expect(inputs.map(({ bytes }) => bytes)).toEqual([LINKS.length, 0, 0, 0]);
  expect(skipped).toContainEqual({ name: "link", why: "given twice" });
});

test("the fingerprint follows the files that are read, and no others", async () => {
  const fixture = inputFolder({ "d/a": LINKS, "site/a.html": page("A"), "site/b.html": page("B") });
  const fingerprint = async () => (await fixture.look(["d", "site"])).fingerprint;
  const first = await fingerprint();
  fixture.put({ "d/README": "New.", "site/.work/x": "1" });
  expect(await fingerprint()).toBe(first);
  fixture.put({ "d/a": `${LINKS}1\t2\n` });
  const second = await fingerprint();
  fixture.put({ "site/b.html": page("Bee") });
  expect(new Set([first, second, await fingerprint()]).size).toBe(3);
});

test.each([
  ["ln -s gone d/b.tsv", /b.tsv is a symbolic link to a file that does not exist/],
  ["cp d/a.tsv d/$'\\xe9'.tsv", /has a name that is not UTF-8/],
])("a folder's file that cannot be opened is not passed over: %s", async (script, message) => {
  const fixture = inputFolder({ "d/a.tsv": LINKS, "d/.venv/x": "1" });
  fixture.sh("ln -s gone d/.venv/python; ln -s gone d/.lock");
  expect((await fixture.look("d")).texts).toHaveLength(1);
  fixture.sh(script);
  await expect(fixture.look("d")).rejects.toThrow(message);
});

test("a store: address names a key or a folder of the run's store", async () => {
  const fixture = inputFolder({ ".store/in/a": LINKS, ".store/in/b": gzipSync(LINKS), ".store/input": "x y\n" });
  expect((await fixture.takeIn(["store:in", "store:input"])).data).toEqual({
    "store:in/a": LINKS,
    "store:in/b": LINKS,
    "store:input": "x y\n",
  });
});

describe.each([
  ["a folder", "true", "d"],
  ["a tar", "tar -C d --sort=name -cf in .", "in"],
  ["a zip", "cd d; find . -type f | sort -r | zip -@ ../in.zip", "in.zip"],
])("%s", (_, script, input) => {
  async function takeIn(files, options) {
    const fixture = inputFolder(
      Object.fromEntries(Object.entries(files).map(([path, content]) => [`d/${path}`, content])),
    );
    fixture.sh(script);
    const found = await fixture.takeIn(input, options);
    const within = (names) =>
      Object.keys(names)
        .map((name) => name.slice(input.length + 1))
        .sort();
    return { ...found, used: within(found.data), left: within(found.skipped), paths: Object.keys(found.pages).sort() };
  }

  test("of dumps has its notes, checksums, indexes, listings and hidden files skipped and listed", async () => {
    const notes = [
      "README",
      "LICENSE.txt",
      "about.md",
      "md5sums.txt",
      "w-20260101-sha1sums.txt",
      "a.tsv.sha256",
      "dumpstatus.json",
      "w-page.sql.gz-rss.xml",
      ".DS_Store",
    ];
    const others = {
      "w-multistream-index.txt.bz2": "1:2:A\n",
      "w-multistream-index1.txt-p1p41242.bz2": "1:2:A\n",
      "index.html": LISTING,
      "sub/index.html": LISTING,
      "figure.png": PNG,
      _SUCCESS: "",
      "part-00001": "",
    };
    const { used, left, paths } = await takeIn({
      ...Object.fromEntries(notes.map((name) => [name, "words"])),
      ...others,
      ".git/objects/1": LINKS,
      ".git/objects/2": LINKS,
      "__MACOSX/._a.tsv": PNG,
      "a.tsv": LINKS,
      "sub/license-links.csv": LINKS,
      "sub/part-00000.gz": gzipSync(LINKS),
    });
    expect(used).toEqual(["a.tsv", "sub/license-links.csv", "sub/part-00000.gz"]);
    expect(left).toEqual([...notes, ...Object.keys(others), ".git/", "__MACOSX/"].sort());
    expect(paths).toEqual([]);
  });

  test("has earlier results within it skipped", async () => {
    const summary = JSON.stringify({ formatVersion: 1, pages: 2 });
    const { used, left } = await takeIn({
      "a.tsv": LINKS,
      "out/ranks.tsv": LINKS,
      "out/report.html": page("Report"),
      "out/summary.json": summary,
    });
    expect({ used, left }).toEqual({ used: ["a.tsv"], left: ["out/"] });
  });

  test("with pages is a site, whose other files are skipped and listed", async () => {
    const assets = {
      "0.bin": Buffer.alloc(99),
      "1.txt": "words",
      "robots.txt": "x",
      "s.css": "a{}",
      "z.gz": gzipSync(LINKS),
      "z.png": PNG,
    };
    const pages = {
      "README.html": page("R"),
      "a/index.html": page("A"),
      "bare.htm": "Just <a href='x'>this</a>",
      "wiki/Node.js": page("N"),
    };
    const found = await takeIn({ ...assets, ...pages, "packed.html.gz": gzipSync(page("P")) });
    expect(found.pages).toEqual({ ...pages, "packed.html": page("P") });
    expect(found.texts).toHaveLength(1);
    expect(found.left).toEqual(Object.keys(assets));
    expect(found.notes).toEqual([]);
  });

  test("with pages and a table says which it took, and --format takes the other", async () => {
    const files = { "a.html": page("A"), "b.html": page("B"), "links.csv": LINKS };
    expect(await takeIn(files)).toMatchObject({
      used: [],
      paths: ["a.html", "b.html"],
      notes: [expect.stringMatching(/as a site.*1 data file.*--format/)],
    });
    expect(await takeIn(files, { format: "edges" })).toMatchObject({ used: ["links.csv"], paths: [] });
  });

  test("with a Wikimedia dump before its second page is no site", async () => {
    const dump = "m/aawiki-20260101-page.sql";
    expect(await takeIn({ "a.html": page("A"), [dump]: LINKS, "x.html": page("X") })).toMatchObject({
      used: [dump],
      paths: [],
    });
  });

  test("keeps a static wiki's page whose title starts with a dot", async () => {
    const files = { "articles/%2E/n/e/.NET.html": page("N"), "a.html": page("A"), ".draft.html": page("D") };
    expect((await takeIn(files)).paths).toEqual(["a.html", "articles/%2E/n/e/.NET.html"]);
  });

  test.each(["b.tsv.part", "b.tsv.gz.crdownload"])("with the unfinished download %s is damaged", async (name) => {
    const { damage, texts } = await takeIn({ "a.tsv": LINKS, [name]: name.includes("gz") ? gzipSync(LINKS) : LINKS });
    expect(damage).toMatchObject([{ name: `${input}/${name}`, fault: { what: "is an unfinished download" } }]);
    expect(texts.filter((text) => text.truncated)).toMatchObject([{ name: `${input}/${name}` }]);
  });

  test("with a broken data file, or none, is refused", async () => {
    await expect(takeIn({ "a.tsv": LINKS, "b.tsv": Buffer.alloc(99) })).rejects.toThrow(/b.tsv is binary data/);
    await expect(takeIn({ "a.tsv": LINKS, "b.sql.gz": page("503"), "c.sql.gz": page("503") })).rejects.toThrow(
      /sql.gz is a single HTML page/,
    );
    await expect(takeIn({ README: "words" })).rejects.toThrow(/holds no data file/);
  });

  test("lists only the first skipped files, and counts the rest", async () => {
    const { skipped } = await takeIn({
      "a.tsv": LINKS,
      ...Object.fromEntries(Array.from({ length: 130 }, (_, i) => [`${i}.md`, "x"])),
    });
    expect(Object.keys(skipped)).toHaveLength(101);
    expect(skipped["30 more files"]).toBeDefined();
  });
});

test("a large site becomes a few streams that hold each page once, and notice a change", async () => {
  const paths = Array.from({ length: 4500 }, (_, i) => `${i % 7}/${i}.html`);
  const fixture = inputFolder(Object.fromEntries(paths.map((path) => [`site/${path}`, page(path)])));
  const { surveyed, pages, texts } = await fixture.takeIn("site");
  expect(surveyed.streams).toHaveLength(2);
  expect(JSON.stringify(surveyed).length).toBeLessThan(2000);
  expect(Object.keys(pages)).toEqual(paths.sort());
  expect(texts.reduce((sum, text) => sum + text.size - 22, 0)).toBe(
    paths.reduce((sum, path) => sum + path.length + 2 + page(path).length, 0),
  );
  fixture.sh("rm site/0/7.html");
  await expect(unpack(surveyed.streams[0], parseRankOptions({}), fixture.store, "again")).rejects.toThrow(
    /changed while it was being read/,
  );
});

test.each([
  ["\ufeff\n<!-- saved -->\n<!doctype HTML>", true],
  ['<?xml version="1.0"?>\n<html xmlns="http://www.w3.org/1999/xhtml">', true],
  ["<title>Gone</title><h1>Gone</h1>", true],
  ['<meta http-equiv="refresh" content="0;url=a.html">', true],
  ['<title>A</title><text xml:space="preserve"><p>[[B]]</text>', false],
  ["<mediawiki><page><text>&lt;html&gt;", false],
  ["<head>\t<body>\n<a>\t<b>\n", false],
])("%j is an HTML page: %s", (text, verdict) => {
  expect(looksLikeHtml(Buffer.from(text))).toBe(verdict);
});
