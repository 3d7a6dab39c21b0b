import fc from "fast-check";
import { Title } from "mediawiki-title";
import { describe, expect, test } from "vitest";
import { NO_TARGET } from "../../functions/titles/sink.ts";
import { WikitextScanner } from "../../functions/wiki/scanner.ts";
import { LinkTargets } from "../../functions/wiki/targets.ts";
import { defaultSite, includesNamespace, TitleRules } from "../../functions/wiki/titles.ts";
import { escaped, fuzzing, Recording } from "./recording.ts";

const english = new TitleRules(defaultSite());

const german = {
  language: "de",
  namespaces: [
    { key: 0, name: "", firstLetter: true },
    { key: 2, name: "Benutzer", firstLetter: true },
    { key: 6, name: "Datei", firstLetter: true },
    { key: 100, name: "Обсуждение портала", firstLetter: false },
  ],
};

const joined = (...parts) =>
  fc.array(fc.constantFrom(...parts), { maxLength: 7, size: "max" }).map((chosen) => chosen.join(""));

describe("a written title", () => {
  test.each([
    ["caf%C3%A9", "Café"],
    ["100% a+b", "100% a+b"],
    ["Caf&eacute;&#32;&#x41;", "Café A"],
    ["e&#769;clair", "Éclair"],
    ["R&D", "R&D"],
    ["_a\u00a0\u200e _b\u3000", "A b"],
    ["a\u200b\ufeff", "A\u200b\ufeff"],
    [" : a #b:c", "A"],
    ["user_TALK : a", "User talk:A"],
    ["image talk:a", "File talk:A"],
    ["Help:talk:a", "Help:Talk:a"],
    ["voyage : a", "Voyage : a"],
    ["ßa", "ßa"],
    ["ﬁa", "ﬁa"],
    ["თბილისი", "თბილისი"],
    ["𐐨a", "𐐀a"],
    [`Help:${"é".repeat(127)}a`, `Help:É${"é".repeat(126)}a`],
  ])("%j means %j", (written, title) => expect(english.parse(written)?.title).toBe(title));

  test.each([
    ...["", "_", "#a", "Help:", "::a", "Help::a", ".", "a/../b", "a/.", "a~~~", "a\ufffd", "é".repeat(128)],
    ...["Caf%E9", "a%2520b", "a%7Cb", "a&amp;amp;b", "a&nosuch;", "a&#0;", "a&#xD800;", "a#&#x110000;", "a&#91;"],
    ...[" HTTP://a", "https://a", "ftp://a", "//a", "mailto:a"],
  ])("%j is illegal", (written) => expect(english.parse(written)).toBeUndefined());

  test("takes its wiki's names, aliases and case rules", () => {
    const rules = new TitleRules(german);
    expect(rules.parse("bild:a")).toEqual({ namespace: 6, title: "Datei:A" });
    expect(rules.parse("Benutzerin:a")?.title).toBe("Benutzer:A");
    expect(rules.parse("User:a")?.title).toBe("Benutzer:A");
    expect(rules.parse("ОБСУЖДЕНИЕ_ПОРТАЛА:а")?.title).toBe("Обсуждение портала:а");
    expect(english.parse("Bild:a")).toEqual({ namespace: 0, title: "Bild:a" });
  });

  test.each(["tr", "az", "kk", "kaa"])("keeps the dot of its i in %s", (language) => {
    expect(new TitleRules(defaultSite(language)).parse("izmir")?.title).toBe("İzmir");
  });

  test("means what the mediawiki-title package says", () => {
    const described = ({ key, name }) => [key, { id: key, case: "first-letter", canonical: name, "*": name }];
    const site = {
      general: {
        lang: "en",
        case: "first-letter",
        legaltitlechars: " %!\"$&'()*,\\-.\\/0-9:;=?@A-Z\\\\^_`a-z~\\x80-\\xFF+",
      },
      namespaces: Object.fromEntries(defaultSite().namespaces.map(described)),
      namespacealiases: [{ id: 6, "*": "Image" }],
    };
    const oracle = (written) => {
      try {
        return Title.newFromText(written, site).getPrefixedDBKey().replaceAll("_", " ");
      } catch {
        return undefined;
      }
    };
    // Unlike MediaWiki, the package allows a second leading colon. A fragment alone is the page that it is on.
    const titles = joined(..."aBéжß東:: _./~{#\u00a0\u200e", "help:", "IMAGE", "Category_talk :").filter(
      (written) => !written.includes("//") && !/^$|^:|^(Help|File|Category talk)::/.test(oracle(written) ?? "a"),
    );
    const agrees = (written) => void expect(english.parse(written)?.title).toBe(oracle(written));
    fc.assert(fc.property(titles, agrees), fuzzing(5000));
  });
});

test("a row's namespace gets its name, or one made of its number", () => {
  expect([0, 14, 100].map((key) => english.fullTitle(key, "a_b"))).toEqual([
    "a b",
    "Category:a b",
    "Namespace 100:a b",
  ]);
});

test("a language's or a project's prefix is foreign, unless it names a namespace", () => {
  const titles = ["Fr:A", "ZH-MIN-NAN : A", "Wikt:a", "Wikipedia:A", "Voyage: A", "Fr"];
  expect(titles.filter((title) => english.isForeign(title))).toEqual(titles.slice(0, 4));
  const wikipedia = new TitleRules({ namespaces: [{ key: 4, name: "Wikipedia", firstLetter: true }] });
  expect(wikipedia.isForeign("Wikipedia:A")).toBe(false);
});

test("all namespaces means all that can hold a page", () => {
  expect([
    includesNamespace("all", 100),
    includesNamespace("all", -1),
    includesNamespace([0, 14], 14),
    includesNamespace([14], 0),
  ]).toEqual([true, false, true, false]);
});

test.each([german, defaultSite("tr")])("a target's bytes give the title that its text gives, in $language", (site) => {
  const rules = new TitleRules(site);
  const scanner = WikitextScanner.shared();
  const page = { namespace: 2, title: "User:P/Q" };
  const written = joined(
    ..."aaiB  _::./#~%&-éÿıɐßжა東😀\u0301\u0915\u093c\u0958\u1100\u1161\u212b\u00a0\u200e\ufeff\ufffd",
    ...["bild:", "Help :", "fr:", "mailto:", "http://", "../", "%41", "&amp;", "обсуждение портала:", "x".repeat(127)],
  );
  const graph = new Recording();
  let linked: string | undefined;
  graph.link = (_, target) => {
    linked = graph.titles[target];
  };
  const [raising, asWritten] = [false, true].map(
    (writtenFirst) => new LinkTargets(graph, { site, namespaces: [0], writtenFirst }),
  );
  const agrees = (target) => {
    const expected = rules.parseLink(target, page);
    const bytes = Buffer.from(escaped(`[[${target}]]`));
    const titles = [raising, asWritten].map((targets) => {
      linked = undefined;
      targets.startPage(0, page.title, page.namespace);
      scanner.scan({ bytes, start: 0, end: bytes.length }, targets);
      return linked;
    });
    expect([titles[0], graph.fallbacks.get(titles[1]) ?? titles[1]]).toEqual([expected?.title, expected?.title]);
    if (!expected) return;
    expect(graph.uncounted.has(expected.title)).toBe(expected.namespace !== 0);
    expect(graph.foreign.has(expected.title)).toBe(rules.isForeign(expected.title));
  };
  fc.assert(fc.property(written, agrees), fuzzing(10000));
});

test("every character of two bytes gives the title that its text gives", () => {
  const site = defaultSite();
  const rules = new TitleRules(site);
  const graph = new Recording();
  const targets = new LinkTargets(graph, { site, namespaces: [0], writtenFirst: false });
  for (let code = 0x80; code < 0x800; code++) {
    const character = String.fromCharCode(code);
    const written = `a${character}${character} ${"e".repeat(code % 16)}${character}`;
    graph.page(graph.titleOf("Page"));
    targets.startPage(graph.titleOf("Page"), "Page", 0);
    WikitextScanner.shared().scan(`[[${written}]]`, targets);
    expect(graph.summary.Page).toEqual([rules.parse(written).title]);
  }
});

test("a target that is not UTF-8 is no link", () => {
  const graph = new Recording();
  graph.link = () => expect.unreachable();
  const targets = new LinkTargets(graph, { site: defaultSite(), namespaces: [0], writtenFirst: false });
  for (const hex of [
    "41e9",
    "41c1a1",
    "41e080a1",
    "41eda080",
    "41e697",
    "80",
    "41c3",
    "41a9",
    "41c3a9a9",
    "41c3c3a9",
  ]) {
    const bytes = Buffer.from(`5b5b${hex}5d5d`, "hex");
    WikitextScanner.shared().scan({ bytes, start: 0, end: bytes.length }, targets);
    expect(targets.title(Buffer.from(hex, "hex"), 0, hex.length / 2)).toBe(NO_TARGET);
  }
});
