// What differs from wiki to wiki: subpages, the namespaces of articles, and what tells one wiki from another.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { differenceOf } from "../../functions/wiki/same-wiki.ts";
import { defaultSite, TitleRules } from "../../functions/wiki/titles.ts";
import { inputFolder } from "../inputs/input-folder.ts";
import { rankInProcess } from "../pipeline/in-process.ts";
import { itemWikis } from "../results/item-wikis.ts";
import { exportOf, FILLER, rankTexts } from "./exports.ts";

describe("subpages of articles", () => {
  const pages = {
    Unix: "[[/dev/null]]",
    "Unix/dev/null": "[[../../]] [[../zero/]]",
    "Unix/dev/zero": "",
    "/dev/null": "",
  };

  test.each([{ database: "dewikibooks" }, { database: "metawiki" }, { base: "http://fr.wikisource.org/wiki/Accueil" }])(
    "are linked on %j",
    async (wiki) => {
      expect((await rankTexts(exportOf(wiki, pages))).links).toEqual([
        "Unix → Unix/dev/null",
        "Unix/dev/null → Unix",
        "Unix/dev/null → Unix/dev/zero",
      ]);
    },
  );

  test.each([{ database: "enwiki" }, { database: "jawikiversity" }, { database: "pond" }, {}])(
    "are ordinary titles on %j",
    async (wiki) => {
      expect((await rankTexts(exportOf(wiki, pages))).links).toEqual(["Unix → /dev/null"]);
    },
  );

  test("the rules say which namespaces have them, and resolve a path only there", () => {
    const rules = new TitleRules({ ...defaultSite(), database: "enwiki" });
    expect([0, 1, 6, 10, 14, 100, 828].filter((namespace) => rules.hasSubpages(namespace))).toEqual([1, 10, 100]);
    expect(rules.resolveSubpage("/doc", { namespace: 10, title: "Template:A" })).toBe("Template:A/doc");
    expect(rules.resolveSubpage("/doc", { namespace: 0, title: "A" })).toBe("/doc");
  });
});

describe("the note about articles in another namespace", () => {
  const wiki = { namespaces: { 100: "Portal", 104: "Anexo", 105: "Anexo discusión", 828: "Módulo" } };
  const others = { "Portal:A": "", "Anexo:A": "", "Anexo discusión:A": "", "Módulo:A": "", "Help:A": "" };
  const notesOf = async (pages, options = {}) =>
    (await rankTexts(exportOf(wiki, { A: "[[B]]", ...FILLER, ...others, ...pages }), options)).summary.notes;

  test("adds that namespace to those that are ranked", async () => {
    expect(await notesOf({ B: "[[Anexo:A]]" }, { namespaces: [0, 14], splitSize: 1024 })).toEqual([
      expect.stringMatching(/^1 link leads to pages in Anexo \(104\).*--namespaces 0,14,104\.$/),
    ]);
    expect(await notesOf({ B: "[[Anexo:A]]" }, { namespaces: [0, 104] })).toEqual([]);
  });

  test("is not given for portals, talk, modules, help or missing pages", async () => {
    expect(await notesOf({ B: "[[Portal:A]] [[Anexo discusión:A]] [[Módulo:A]] [[Help:A]] [[Anexo:B]]" })).toEqual([]);
  });

  test("is not given for a few links among many", async () => {
    const many = Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`P${n}`, "[[A]]"]));
    expect(await notesOf({ B: "[[Anexo:A]]", ...many })).toEqual([]);
  });

  test("is given for any link into a namespace that Wikimedia counts as content", async () => {
    const many = Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`P${n}`, "[[A]]"]));
    const { summary } = await rankTexts(
      exportOf({ ...wiki, database: "eswiki" }, { A: "[[Anexo:A]]", ...others, ...many }),
    );
    expect(summary.notes).toEqual([expect.stringContaining("--namespaces 0,104")]);
  });

  test("goes by the database's name for SQL dumps", async () => {
    const folder = itemWikis(/^enwiki/);
    for (const name of readdirSync(folder)) {
      const text = readFileSync(join(folder, name), "utf8").replaceAll("enwiki", "eswiki");
      rmSync(join(folder, name));
      writeFileSync(join(folder, name.replace("enwiki", "eswiki")), text);
    }
    expect((await rankInProcess(folder)).summary.notes).toEqual([expect.stringContaining("--namespaces 0,104")]);
    expect((await rankInProcess(folder, { namespaces: [0, 104] })).summary.notes).toEqual([]);
  });
});

describe("two wikis", () => {
  const pond = { database: "pond", name: "Pond", language: "en", pageAddress: "http://pond.example/wiki/" };

  test.each([
    ["has moved", { pageAddress: "https://pond.example.org/wiki/" }, undefined],
    ["has been renamed", { name: "The Pond" }, undefined],
    ["gives no database", { database: undefined }, undefined],
    ["has another database", { database: "depond" }, ["pond", "depond"]],
    [
      "shares only a database's name",
      { name: "Lake", pageAddress: "http://lake.example/" },
      ["pond.example", "lake.example"],
    ],
    [
      "is another language on the same host",
      { database: undefined, language: "de", pageAddress: "http://pond.example/de/wiki/" },
      ["en", "de"],
    ],
  ])("are told apart, or not, if the second %s", (_, change, expected) => {
    expect(differenceOf(pond, { ...pond, ...change })).toEqual(expected);
  });

  const first = exportOf({ database: "enwiki" }, { Gift: "[[Boot]]", ...FILLER });

  test.each([{}, { splitSize: 1024 }, { allowPartial: true }])(
    "in one XML file are refused, with %j",
    async (options) => {
      await expect(rankTexts(first + exportOf({ database: "simplewiki" }, { Boot: "" }), options)).rejects.toThrow(
        /different wikis, "enwiki" and "simplewiki".*\n.*--by-item/,
      );
    },
  );

  test("in one file without <siteinfo> are told by their languages", async () => {
    const bare = (language) => exportOf({ language }, { A: "" }).replace(/<siteinfo>.*/, "");
    await expect(rankTexts(bare("de") + bare("fr"))).rejects.toThrow(/different wikis, "de" and "fr"/);
  });

  test("are not seen in two exports of one wiki in one file", async () => {
    const { links } = await rankTexts(first + exportOf({ database: "enwiki" }, { Boot: "" }), { splitSize: 1024 });
    expect(links).toEqual(["Gift → Boot"]);
  });

  const html = (title, language, script = "") =>
    `<!DOCTYPE html><html lang="${language}"><head><script>${script}</script></head>` +
    `<body class="mediawiki ns-0"><h1 class="firstHeading">${title}</h1></body></html>`;
  const rankPages = (files) => rankInProcess(inputFolder(files).path("in"));

  test("of HTML pages are told by their databases, and in a static dump by their languages", async () => {
    const saved = (database) => ({
      "in/a.html": html("A", "en", '{"wgDBname":"pond"}'),
      "in/b.html": html("B", "de", `{"wgDBname":"${database}"}`),
    });
    await expect(rankPages(saved("lake"))).rejects.toThrow(/different wikis, "pond" and "lake".*\n.*--by-item/);
    expect((await rankPages(saved("pond"))).summary.pages).toBe(2);
    const dumps = {
      "in/de/articles/b/o/o/Boot.html": html("Boot", "de"),
      "in/en/articles/g/i/f/Gift.html": html("Gift", "en"),
    };
    await expect(rankPages(dumps)).rejects.toThrow(/different wikis, "de" and "en"/);
  });
});

test.each([{ database: "wikidatawiki" }, { base: "https://www.wikidata.org/wiki/Wikidata:Main_Page" }])(
  "Wikidata's XML is refused unless a namespace of wikitext is ranked: %j",
  async (wiki) => {
    const text = exportOf(wiki, { Q1: "{}", "Help:A": "[[Help:B]]", "Help:B": "" });
    await expect(rankTexts(text)).rejects.toThrow(/Wikidata's XML.*\n.*--format sql/);
    await expect(rankTexts(text, { namespaces: [0, 120] })).rejects.toThrow(/Wikidata's XML/);
    expect((await rankTexts(text, { namespaces: [12] })).links).toEqual(["Help:A → Help:B"]);
  },
);
