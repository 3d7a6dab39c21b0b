import { expect, test } from "vitest";
import { isWikipedia, siteOfDatabase } from "../../functions/wiki/database-site.ts";
import { defaultSite, TitleRules } from "../../functions/wiki/titles.ts";

test.each([
  ["enwiki", "en", "en.wikipedia.org"],
  ["simplewiki", "en", "simple.wikipedia.org"],
  ["nowiki", "nb", "no.wikipedia.org"],
  ["zh_min_nanwiki", "nan", "zh-min-nan.wikipedia.org"],
  ["be_x_oldwiki", "be-tarask", "be-tarask.wikipedia.org"],
  ["bhwiki", "bho", "bh.wikipedia.org"],
  ["cbk_zamwiki", "cbk", "cbk-zam.wikipedia.org"],
  ["magwiki", "mag", "mag.wikipedia.org"],
  ["dewiktionary", "de", "de.wiktionary.org"],
  ["zh_min_nanwikisource", "nan", "zh-min-nan.wikisource.org"],
  ["commonswiki", "en", "commons.wikimedia.org"],
  ["wikidatawiki", "en", "www.wikidata.org"],
])("%s is in the language %s, at %s", (name, language, host) => {
  expect(siteOfDatabase(name, ["page.sql"])).toMatchObject({ name, language, pageAddress: `https://${host}/wiki/` });
});

test.each(["casewiki", "samplewiki", "my_wiki", "wikidb", "wiki", "ourwiki", "mwwiki", "mediawiki", "constructor"])(
  "the private wiki %s gets only its name, however its files are named",
  (name) => {
    expect(siteOfDatabase(name, [`${name}-20250101-page.sql.gz`])).toEqual({ ...defaultSite(), name });
  },
);

test("mywiki is the Burmese Wikipedia only if its files are named as Wikimedia names them", () => {
  const languageOf = (file) => siteOfDatabase("mywiki", [file]).language;
  expect(["dumps/mywiki-20250101-page.sql.gz", "mywiki-latest-page.sql"].map(languageOf)).toEqual(["my", "my"]);
  expect(["mywiki.sql", "mywiki-backup.sql.gz", "page.sql"].filter(languageOf)).toEqual([]);
});

test("a dump that names no database has no name", () => {
  expect(siteOfDatabase("", ["page.sql"])).toEqual(defaultSite());
});

test("namespaces keep their English names, and some wikis keep the case of first letters", () => {
  const titleIn = (name, title) => new TitleRules(siteOfDatabase(name, [])).parse(title).title;
  expect(titleIn("dewiki", "category:rotes_Meer")).toBe("Category:Rotes Meer");
  expect(titleIn("trwiki", "izmir")).toBe("İzmir");
  expect(titleIn("dewiktionary", "rotes_Meer")).toBe("rotes Meer");
  expect(titleIn("tokwiki", "toki_pona")).toBe("toki pona");
  expect(titleIn("dewiktionary", "user:someone")).toBe("User:Someone");
});

test("not every name that ends in wiki is a Wikipedia's", () => {
  const names = [
    "dewiki",
    "simplewiki",
    "roa_tarawiki",
    "commonswiki",
    "metawiki",
    "dewikisource",
    "tenwiki",
    "fdcwiki",
    "wg_enwiki",
    "mowiki",
  ];
  expect(names.filter(isWikipedia)).toEqual(names.slice(0, 3));
});
