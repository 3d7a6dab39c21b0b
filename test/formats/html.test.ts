import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PAGE_BUNDLE } from "../../functions/formats/html/bundle.ts";
import { format } from "../../functions/formats/html.ts";
import { fuzzing } from "../wiki/recording.ts";
import { join, recognises } from "./reference-join.ts";

const bundle = (pages) =>
  PAGE_BUNDLE +
  Object.entries(pages)
    .map(([path, html]) => `\0${path}\n${html}`)
    .join("");
const graphOf = async (pages, options) => (await join(format, { pages: bundle(pages) }, options)).graph;
const a = (href, title = "") => `<a href="${href}" title="${title}">link</a>`;
const refresh = (address) =>
  `<meta http-equiv="Refresh" content="0;url=${address}" /><p>Redirecting to ${a(address)}</p>`;

describe("a site", () => {
  /** The pages, of b to f, that a page with this markup links to. */
  async function linked(html, options, name = "a.html") {
    const others = Object.fromEntries([..."bcdef"].map((letter) => [letter, ""]));
    return (await graphOf({ [name]: html, ...others }, options))[name].join("");
  }

  test("pages are named by path, and a folder's address means its index", async () => {
    const pages = {
      "index.html": a("docs/") + a("old") + a("about") + a("https://example.org/about.html"),
      "docs/index.html": a("../") + a("/old/"),
      "old/index.htm": `<base href="/docs/">${a(".")}`,
      "about.html": a("docs#top"),
      "docs.html": "",
    };
    expect(await graphOf(pages)).toEqual({
      "index.html": ["about.html", "docs/index.html", "old/index.htm"],
      "docs/index.html": ["index.html", "old/index.htm"],
      "old/index.htm": ["docs/index.html"],
      "about.html": ["docs/index.html"],
      "docs.html": [],
    });
  });

  test("navigation counts only with --html-links all", async () => {
    const html = `<NAV><nav></nav>${a("b")}</NAV><div><footer>${a("c")}</div>${a("d")}<ul role="x navigation"><li>${a("e")}</ul><aside>${a("f")}`;
    expect(await linked(html)).toBe("d");
    expect(await linked(html, { htmlLinks: "all" })).toBe("bcdef");
  });

  test("what a browser would not show as a link is none", async () => {
    const html = `<!-- ${a("b")} --><script>"${a("c")}"</script><template>${a("d")}</template><link href="e"><A HREF=&#102; href=b>`;
    expect(await linked(html)).toBe("f");
  });

  test("an element closes itself in XHTML and SVG only", async () => {
    expect(await linked(`<script src="x"/><nav/>${a("b")}`, {}, "a.xhtml")).toBe("b");
    expect(await linked(`<svg><title/></svg>${a("b")}<nav/>${a("c")}`)).toBe("b");
  });

  test("a refresh to another address is a redirect, but not to the page itself or without scripts only", async () => {
    const pages = {
      "a.html": a("moved.html") + a("gone.html"),
      "moved.html": `<meta content="0; URL='b.html'" http-equiv=refresh>`,
      "gone.html": refresh("https://example.org/"),
      "b.html": `<meta http-equiv="refresh" content="60"><noscript>${refresh("a.html")}</noscript>`,
      "c.html": refresh("c.html?again"),
    };
    expect(await graphOf(pages)).toEqual({ "a.html": ["b.html"], "b.html": ["a.html"], "c.html": [] });
  });

  test("--missing keep keeps missing pages, but no pictures or downloads", async () => {
    const pages = {
      "a.html": a("lost.html") + a("v1.2") + a("dir/") + a("x.png") + a("x.tar.gz") + a("b.cgi"),
      "b.cgi": "",
    };
    expect((await graphOf(pages, { missing: "keep" }))["a.html"]).toEqual([
      "b.cgi",
      "dir/index.html",
      "lost.html",
      "v1.2",
    ]);
  });

  test("deep nesting and stray closing tags are read to the end", async () => {
    expect(await linked(`${"<div>".repeat(200_000)}${"</b>".repeat(200_000)}${a("b")}`)).toBe("b");
  });
});

function article(title, content, { namespace = 0, head = "", around = "" } = {}) {
  return `<html lang="de"><head>${head}</head><body\n class="ns-${namespace}"><h1 class="firstHeading"><i>${title}</i></h1>
    <div id="bodyContent">${around}<!-- start content -->${content}<!-- end content --></div>${a("/index.html")}</body>`;
}

const up = (path) => `../../../${path}.html`;

const WIKI = {
  "COPYING.html": a("index.html"),
  "index.html": refresh("articles/t/e/i/Teich.html"),
  "articles/t/e/i/Teich.html": article(
    "Teich",
    a(up("u/n/k/Unke")) + a(up("t/i/e/Kategorie%7ETiere_0a1b")) + a("/COPYING.html"),
  ),
  "articles/u/n/k/Unke.html": refresh(up("f/r/o/Frosch_%26_Kr%C3%B6te_12ab")),
  "articles/f/r/o/Frosch_&_Kröte_12ab.html": article("Frosch &amp; Kröte", "", { around: a(up("m/o/l/Molch")) }),
  "articles/m/o/l/Molch.html": article("Molch", a("../../../../index.html")),
  "articles/t/i/e/Kategorie~Tiere_0a1b.html": article("Kategorie:Tiere", a(up("m/o/l/Molch")), { namespace: 14 }),
};
const GRAPH = { Teich: ["Frosch & Kröte"], "Frosch & Kröte": [], Molch: ["Teich"] };

describe("a wiki", () => {
  test("articles are named by title, redirects are followed, and only the content's links count", async () => {
    expect(await graphOf(WIKI)).toEqual(GRAPH);
    expect((await graphOf(WIKI, { htmlLinks: "all" }))["Frosch & Kröte"]).toEqual(["Molch", "Teich"]);
  });

  test("a page's namespace is told in any language", async () => {
    expect((await graphOf(WIKI, { namespaces: "all" }))["Kategorie:Tiere"]).toEqual(["Molch"]);
    expect(await graphOf(WIKI, { missing: "keep" })).toEqual(GRAPH);
  });

  test("a kept redirect is named after its file, less the hash", async () => {
    const graph = await graphOf(
      {
        ...WIKI,
        "articles/d/v/d/DVD_1991.html": refresh(up("m/o/l/Molch")),
        "articles/w/m/_/WM_2006.html": refresh("/"),
      },
      { redirects: "keep" },
    );
    expect(graph).toEqual({
      ...GRAPH,
      Teich: ["Unke"],
      Molch: [],
      Unke: ["Frosch & Kröte"],
      DVD: ["Molch"],
      "WM 2006": [],
    });
  });

  test("a kept missing page has the title that its link gives, or else its file's", async () => {
    const links = [
      a(up("a/c/_/AC_DC_77aa"), "AC/DC"),
      a(up("s/e/e/See%7E_Ufer_9c1d"), "Enlarge"),
      a(up("s/e/e/Kategorie%7ESeen_9c1d"), "Kategorie:Seen"),
      a("/w/index.php?title=Roter_Link&amp;action=edit&amp;redlink=1"),
      a("/images/frosch.png"),
    ];
    const graph = await graphOf(
      { ...WIKI, "articles/m/o/l/Molch.html": article("Molch", links.join("")) },
      { missing: "keep" },
    );
    expect(graph.Molch).toEqual(["AC/DC", "Roter Link", "See: Ufer"]);
  });

  test("without the comments, the skin's content element counts, less the trail of parent pages", async () => {
    const skin = (title, inner) =>
      `<body class="mediawiki ns-0"><h1 id="firstHeading">${title}</h1>${inner}${a("C.html")}`;
    const pages = {
      "A.html": skin(
        "A",
        `<div id="bodyContent">${a("C.html")}<div id="mw-content-text"><div></div>${a("B.html")}</div></div>`,
      ),
      "B.html": skin("B", `<div id="bodyContent"><div id="contentSub">${a("C.html")}</div>${a("R.html")}</div>`),
      "C.html": skin("C", `<nav>${a("A.html")}</nav>${a("B.html")}`),
      "R.html": skin("R", `<ul class="redirectText"><li>${a("A.html")}</li></ul>`),
    };
    expect(await graphOf(pages)).toEqual({ A: ["B"], B: ["A"], C: ["B"] });
  });

  test("a mirrored wiki's pages have their real names, and their histories and old revisions do not count", async () => {
    const head = (revision) => `<script>RLCONF={"wgPageName":"IPod_\\"mini\\"","wgRevisionId":${revision}}</script>`;
    const pages = {
      "new.html": article("iPod", a("B.html"), { head: head(9) }),
      "old.html": article("iPod", a("C.html"), { head: head(8) }),
      "history.html": article("History of B", a("C.html"), { namespace: "0 action-history" }),
      "B.html": article("B", ""),
      "C.html": article("C", ""),
    };
    expect(await graphOf(pages)).toEqual({ 'IPod "mini"': ["B"], B: [], C: [] });
  });

  test("addresses may start with a folder that lies above the input", async () => {
    const pages = {
      "articles/a/_/_/A.html": article("A", a("/2012/articles/b/_/_/B.html")),
      "articles/b/_/_/B.html": article("B", ""),
    };
    expect(await graphOf(pages)).toEqual({ A: ["B"], B: [] });
  });
});

describe("wiki or site", () => {
  test("a site with one saved wiki page is a site", async () => {
    const pages = { "saved.html": article("Teich", a("a.html")), "a.html": "<!-- start content -->", "b.html": "" };
    expect(await graphOf(pages)).toEqual({ "saved.html": ["a.html"], "a.html": [], "b.html": [] });
  });

  test("the texts of one input are read alike, also where one starts with redirects or other files", async () => {
    const texts = Object.fromEntries(Object.entries(WIKI).map(([path, html]) => [path, bundle({ [path]: html })]));
    expect((await join(format, texts)).graph).toEqual(GRAPH);
    const { "articles/u/n/k/Unke.html": redirect, ...rest } = WIKI;
    expect(await graphOf({ "articles/u/n/k/Unke.html": redirect, ...rest }, { head: 300 })).toEqual(GRAPH);
  });

  test("any split size and piece size give the same records", async () => {
    const { calls } = await join(format, { pages: bundle(WIKI) });
    const size = fc.integer({ min: 1, max: 600 });
    const property = fc.asyncProperty(size, size, async (split, piece) => {
      expect((await join(format, { pages: bundle(WIKI) }, { split, piece })).calls).toEqual(calls);
    });
    await fc.assert(property, fuzzing(40));
  });

  test("a lone page is refused as a server's reply", async () => {
    const reply = "<!DOCTYPE html>\n<title>404 Not Found</title>";
    expect(recognises(format, reply)).toBe(true);
    await expect(join(format, { "dump.xml": reply })).rejects.toThrow(
      /dump.xml is a single HTML page, titled "404 Not Found"/,
    );
    await expect(graphOf({ "index.html": reply })).rejects.toThrow(/single HTML page/);
  });
});
