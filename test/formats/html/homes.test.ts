import { describe, expect, test } from "vitest";
import { inputFolder } from "../../inputs/input-folder.ts";
import { rankInProcess } from "../../pipeline/in-process.ts";

const page = (head, ...addresses) =>
  `<!doctype html><head>${head}</head><body>${addresses.map((address) => `<a href="${address}">x</a>`).join("")}`;
const canonical = (address) => `<link href="${address}" rel="canonical">`;

async function rank(pages, { folder = "public", tar = false, ...options } = {}) {
  const { path, sh } = inputFolder(
    Object.fromEntries(Object.entries(pages).map(([name, html]) => [`${folder}/${name}`, html])),
  );
  if (tar) sh(`tar cf site.tar ${folder}`);
  const { links, summary } = await rankInProcess(path(tar ? "site.tar" : folder), { export: ["links"], ...options });
  const note = summary.notes.find((text) => text.startsWith("links to"));
  return { links: links.map((link) => link.replaceAll(".html", "").replace("\t", " ")), note };
}

describe("links with a site's own host are followed", () => {
  const stated = {
    "index.html": page("", "http://www.pier.example/a/", "//PIER.example/b?x#y", "https://ferry.example/c"),
    "a/index.html": page(canonical("https://pier.example/a/"), "https://pier.example"),
    "b.html": page(
      `<meta property='og:url' content='https://pier.example/b'><base href="https://pier.example/a/">`,
      ".",
    ),
    "c.html": page('<base href="https://ferry.example/">', "b", "https://pier.example/old"),
    "old.html": page('<meta http-equiv="refresh" content="0; url=https://pier.example/a/">'),
  };
  const expected = ["a/index index", "b a/index", "c a/index", "index a/index", "index b"];

  test("if canonical tags or og:url give it", async () => {
    const { links, note } = await rank(stated);
    expect(links).toEqual(expected);
    expect(note).toContain("links to pier.example are followed");
  });

  test("in an archive of the site's folder", async () => {
    expect((await rank(stated, { tar: true })).links.map((link) => link.replaceAll("public/", ""))).toEqual(expected);
  });

  test("under a path prefix, and not outside it", async () => {
    const { links, note } = await rank({
      "index.html": page(canonical("https://me.github.io/pier/"), "/pier/a.html", "https://me.github.io/b.html"),
      "a.html": page(canonical("https://me.github.io/pier/a.html"), "https://me.github.io/pier", "/b.html"),
      "b.html": page("", "https://me.github.io/pierhead/a.html"),
    });
    expect(links).toEqual(["a b", "a index", "index a"]);
    expect(note).toContain("me.github.io/pier are followed");
  });

  test("in a mirror of several hosts", async () => {
    const { links } = await rank({
      "index.html": page("", "www.pier.example/index.html"),
      "www.pier.example/index.html": page("", "/a", "http://ferry.example:8080/"),
      "www.pier.example/a.html": page(""),
      "ferry.example_8080/index.html": page("", "https://pier.example/a.html"),
    });
    expect(links).toEqual([
      "ferry.example_8080/index www.pier.example/a",
      "index www.pier.example/index",
      "www.pier.example/index ferry.example_8080/index",
      "www.pier.example/index www.pier.example/a",
    ]);
  });

  test("whatever the split size, also where the evidence lies beyond the head", async () => {
    const pages = { "0.html": page(" ".repeat(3e5), "https://pier.example/1") };
    for (let i = 1; i < 40; i++) {
      const head = i < 3 ? canonical(`https://pier.example/${i}`) : " ".repeat(3e4);
      pages[`${i}.html`] = page(head, `https://pier.example/${(i + 1) % 40}`);
    }
    const { links } = await rank(pages);
    expect(links).toHaveLength(40);
    expect((await rank(pages, { splitSize: 2 ** 16 })).links).toEqual(links);
  });
});

describe("without evidence", () => {
  const bare = {
    "index.html": page("", "https://pier.example/a/", "https://pier.example/b.html", "a/"),
    "a/index.html": page("", "https://pier.example/"),
    "b.html": page(""),
  };

  test("a note names the host whose links fit the files, and its advice works", async () => {
    const { links, note } = await rank(bare);
    expect(links).toEqual(["index a/index"]);
    expect(note).toContain("links to pier.example were left out");
    expect((await rank(bare, { folder: "pier.example" })).links).toHaveLength(3);
  });

  test.each([
    ["one article's canonical tag", { "a.html": page(canonical("https://ferry.example/a")) }],
    [
      "a redirect's canonical tag",
      { "index.html": page(`${canonical("https://ferry.example/")}<meta http-equiv=refresh>`) },
    ],
    ["a tag in a comment", { "index.html": page(`<!-- ${canonical("https://ferry.example/")} -->`) }],
    ["a folder about another site", { "ferry.example/index.html": page("") }],
  ])("%s changes nothing", async (_, more) => {
    const outward = page("", "https://ferry.example/", "https://ferry.example/", "https://ferry.example/times");
    const pages = { "index.html": page(""), "b.html": outward, "c.html": outward, ...more };
    expect(await rank(pages)).toEqual({ links: [], note: undefined });
  });
});
