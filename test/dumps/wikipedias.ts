// Generates wikis whose pages have Wikidata items, writes their SQL dumps, and computes their graph of items plainly.
import { gzipSync } from "node:zlib";

/** Wikis that are no Wikipedias, with their groups in the table `sites`. */
export const OTHER_WIKIS = {
  commonswiki: "commons",
  enwiktionary: "wiktionary",
  metawiki: "meta",
  specieswiki: "species",
  testwiki: "test",
  wikidatawiki: "wikidata",
  wikimania2018wiki: "wikimania2018",
};

function namesOf(count) {
  const letter = (i) => String.fromCharCode(97 + (Math.floor(i) % 26));
  const madeUp = Array.from({ length: count }, (_, i) => `q${letter(i / 26)}${letter(i)}wiki`);
  return ["enwiki", "dewiki", "simplewiki", "zh_min_nanwiki", ...madeUp].slice(0, count);
}

/**
 * Returns wikis as `{name, pages}`, with pages as `{title, item, links}` or `{title, redirect}`. `names` is a list of
 * names or their number. The first wiki has `largest` articles, and the nth about an nth of that. Some articles have no
 * item, and some links lead to a redirect or to a missing page.
 */
export function wikisWithItems(names, { largest = 200, seed = 1 } = {}) {
  let state = seed;
  const random = (below) => {
    state = (state * 48271) % 2147483647;
    return state % below;
  };
  return (Array.isArray(names) ? names : namesOf(names)).map((name, n) => {
    const count = Math.max(6, Math.ceil(largest / (n + 1)));
    const target = () => `${random(5) === 0 ? "Alias" : "Page"} ${random(1 + random(count + 1))}`;
    let item = 0;
    const articles = Array.from({ length: count }, (_, i) => {
      item += 1 + random(3);
      return {
        title: `Page ${i}`,
        item: i % 9 === 5 ? undefined : `Q${item}`,
        links: Array.from({ length: 1 + random(6) }, target),
      };
    });
    const redirects = articles
      .filter((_, i) => i % 2 === 0)
      .map(({ title }) => ({ title: title.replace("Page", "Alias"), redirect: `Page ${random(count)}` }));
    return { name, pages: [...articles, ...redirects] };
  });
}

function tableOf(wiki, name, columns, rows) {
  const quote = (value) => (typeof value === "string" ? `'${value.replace(/['"\\]/g, "\\$&")}'` : value);
  const values = rows.map((row) => `(${row.map(quote)})`).join(",");
  return gzipSync(
    `-- MySQL dump 10.19\n--\n-- Host: db1    Database: ${wiki}\n` +
      `CREATE TABLE \`${name}\` (\n${columns.map((column) => `  \`${column}\` varbinary(255)`).join(",\n")}\n);\n` +
      `${values && `INSERT INTO \`${name}\` VALUES ${values};`}\n-- Dump completed on 2026-01-01\n`,
  );
}

/** Returns a wiki's five tables as gzip, by their names. */
export function tablesOf({ name, pages }) {
  const key = (title) => title.replaceAll(" ", "_");
  const linksOf = ({ links, redirect }) => [...new Set(links ?? [redirect])];
  const targets = new Map([...new Set(pages.flatMap(linksOf))].map((title, i) => [title, i + 1]));
  const rows = (rowsOf) => pages.flatMap((page, i) => rowsOf(page, i + 1));
  const tables = {
    page: [
      ["page_id", "page_namespace", "page_title", "page_is_redirect"],
      rows(({ title, redirect }, id) => [[id, 0, key(title), redirect ? 1 : 0]]),
    ],
    pagelinks: [
      ["pl_from", "pl_from_namespace", "pl_target_id"],
      rows((page, id) => linksOf(page).map((title) => [id, 0, targets.get(title)])),
    ],
    redirect: [
      ["rd_from", "rd_namespace", "rd_title", "rd_interwiki", "rd_fragment"],
      rows(({ redirect }, id) => (redirect ? [[id, 0, key(redirect), "", ""]] : [])),
    ],
    linktarget: [["lt_id", "lt_namespace", "lt_title"], [...targets].map(([title, id]) => [id, 0, key(title)])],
    page_props: [
      ["pp_page", "pp_propname", "pp_value", "pp_sortkey"],
      rows(({ item }, id) => (item ? [[id, "wikibase_item", item, 0]] : [])),
    ],
  };
  return Object.fromEntries(
    Object.entries(tables).map(([table, [columns, values]]) => [table, tableOf(name, table, columns, values)]),
  );
}

/** Returns metawiki's table `sites` as gzip. `groups` maps each database name to its group. */
export function sitesTable(groups) {
  const columns = "id global_key type group source language protocol domain data forward config".split(" ");
  const data = 'a:1:{s:5:"paths";a:1:{s:9:"page_path";s:27:"https://example.org/wiki/$1";}}';
  const rest = ["local", "en", "https", "gro.elpmaxe.", data, 0, "a:0:{}"];
  const rows = Object.entries(groups).map(([name, group], i) => [i + 1, name, "mediawiki", group, ...rest]);
  return tableOf(
    "metawiki",
    "sites",
    columns.map((column) => `site_${column}`),
    rows,
  );
}

/**
 * Returns the graph that a ranking by item must find, with the default options. `items` maps each item to the number of
 * wikis that have it, and `links` maps each "Q1\tQ2" to the number of wikis that have that link.
 */
export function itemGraphOf(wikis) {
  const items = new Map();
  const links = new Map();
  const countEach = (counts, keys) => {
    for (const key of new Set(keys)) counts.set(key, (counts.get(key) ?? 0) + 1);
  };
  for (const { pages } of wikis) {
    const byTitle = new Map<string, { item?: string; redirect?: string }>(pages.map((page) => [page.title, page]));
    const itemOf = (title) => byTitle.get(byTitle.get(title)?.redirect ?? title)?.item;
    const articles = pages.filter(({ item }) => item);
    const pairs = articles.flatMap(({ item, links }) =>
      links.map(itemOf).flatMap((to) => (to && to !== item ? [`${item}\t${to}`] : [])),
    );
    countEach(
      items,
      articles.map(({ item }) => item),
    );
    countEach(links, pairs);
  }
  return { items, links };
}
