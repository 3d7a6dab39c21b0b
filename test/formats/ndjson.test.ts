import fc from "fast-check";
import { expect, test } from "vitest";
import { format } from "../../functions/formats/ndjson.ts";
import { fuzzing } from "../wiki/recording.ts";
import { join, recognises } from "./reference-join.ts";

const link = (target) => `<a rel="mw:WikiLink" href="./${target}">link</a>`;

function record(name, html, { redirects = [], day = 1, revision = 1, ...rest } = {}) {
  return JSON.stringify({
    name,
    date_modified: `2025-01-0${day}T00:00:00Z`,
    version: { identifier: revision },
    url: `https://en.wikipedia.org/wiki/${name}`,
    namespace: { identifier: 0 },
    in_language: { identifier: "en" },
    redirects: redirects.map((name) => ({ name })),
    is_part_of: { identifier: "enwiki" },
    article_body: { html },
    ...rest,
  });
}

const read = (lines, options) => join(format, { "dump.ndjson": lines.join("\n") }, options);

const POND = [
  record("Frog", `${link("Water_lily#Leaves")}<div class="navbox"><div></div>${link("Newt")}</div>`, {
    redirects: ["Toad?"],
  }),
  record("Water lily", `${link("Toad%3F")}<a rel="mw:WikiLink/Interwiki" href="./Newt">x</a><a href="./Newt">x</a>`),
  record("Newt", `<table role="navigation"><tr><td>${link("Frog")}</table>`),
];
const GRAPH = { Frog: ["Water lily"], "Water lily": ["Frog"], Newt: [] };

test("wiki links count, through redirects, and navigation boxes only with --html-links all", async () => {
  expect((await read(POND)).graph).toEqual(GRAPH);
  expect((await read(POND, { htmlLinks: "all" })).graph).toEqual({
    ...GRAPH,
    Frog: ["Newt", "Water lily"],
    Newt: ["Frog"],
  });
});

test("the dump tells the wiki and its address", async () => {
  expect((await read(POND)).site).toMatchObject({
    name: "enwiki",
    language: "en",
    pageAddress: "https://en.wikipedia.org/wiki/",
  });
});

test("--missing keep keeps red links, but nothing of other namespaces", async () => {
  const targets = [
    "Heron?action=edit&amp;redlink=1",
    "Relics:_a_novel",
    "Special:Search",
    "Wikipedia:Help",
    "Portal:Ponds",
    "Template_talk:X",
  ];
  expect((await read([record("Frog", targets.map(link).join(""))], { missing: "keep" })).graph).toEqual({
    Frog: ["Heron", "Relics: a novel"],
  });
});

test("the namespaces of a wiki in another language are known by their local names", async () => {
  const html = ["Reiher", "Spezial:ISBN-Suche/1", "Datei:Frosch.jpg", "Bild:Frosch.jpg", "Hilfe:Ton"]
    .map(link)
    .join("");
  const line = record("Frosch", html, { in_language: { identifier: "de" } });
  expect((await read([line], { missing: "keep" })).graph).toEqual({ Frosch: ["Reiher"] });
});

test("a record's own namespace decides whether it counts", async () => {
  const lines = [
    ...POND,
    record("Rubrik:Ponds", link("Frog"), { namespace: { identifier: 14 } }),
    record("Portal: The Game", ""),
  ];
  expect((await read(lines)).graph).toEqual({ ...GRAPH, "Portal: The Game": [] });
  expect((await read(lines, { namespaces: "0,14" })).graph["Rubrik:Ponds"]).toEqual(["Frog"]);
});

test("of repeated articles the newest counts, and an article wins over a redirect of its name", async () => {
  const newer = [
    record("Newt", link("Frog"), { day: 2 }),
    record("Newt", link("Water_lily"), { day: 2, revision: 2, redirects: ["Frog"] }),
  ];
  for (const lines of [[...POND, ...newer], [...POND, ...newer].reverse()]) {
    expect((await read(lines)).graph).toEqual({ ...GRAPH, Newt: ["Water lily"] });
  }
});

test("a record that is not UTF-8 is damage, and no page with a garbled name", async () => {
  const dump = Buffer.from(`${record("A", "")}\n${record("Zürich", "")}\n`, "latin1");
  const { graph, damage } = await join(format, { dump }, { allowPartial: true });
  expect([graph, damage]).toMatchObject([{ A: [] }, [{ what: "has a record that is not UTF-8", line: 2 }]]);
});

test("any split size and piece size give the same records, and a broken line is reported once with its number", async () => {
  const lines = [POND[0], "", `${POND[1]}\r`, POND[2].slice(0, 90), "[1]", POND[2], POND[0].slice(0, 90)];
  const whole = await read(lines, { allowPartial: true });
  expect(whole.graph).toEqual(GRAPH);
  expect(whole.damage.map(({ what, line }) => [line, what])).toEqual([
    [4, "has a record that is not valid JSON"],
    [5, "has a record that names no article"],
    [7, "ends inside a record"],
  ]);
  const size = fc.integer({ min: 1, max: 900 });
  const property = fc.asyncProperty(size, size, async (split, piece) => {
    expect(await read(lines, { split, piece, allowPartial: true })).toEqual(whole);
  });
  await fc.assert(property, fuzzing(40));
});

test.each([
  [JSON.stringify([JSON.parse(POND[0])]), /one record on each line/],
  [JSON.stringify(JSON.parse(POND[0]), null, 2), /one record on each line/],
  [record("Frog", undefined, { sections: [] }), /no whole record has an article_body with html/],
])("JSON of another kind is refused by name (%#)", async (text, why) => {
  expect(recognises(format, text)).toBe(true);
  await expect(read([text])).rejects.toThrow(why);
});
