// Writes wikis as SQL dumps, and works out their graphs by a plain reading of the rules.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { scratch } from "../pipeline/in-process.ts";

const PREFIXES = { 0: "", 1: "Talk:", 14: "Category:" };
const fullTitle = ({ namespace, name }) => PREFIXES[namespace] + name.replaceAll("_", " ");

/** Returns a function that gives seeded whole numbers below its argument. */
function seeded(seed) {
  let state = seed + 1;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

/**
 * Returns a wiki with chains and loops of redirects, links to missing pages, repeated links, pages in three namespaces,
 * and items that are missing or shared. Its ids are dense, sparse or beyond 32 bits, by the seed.
 */
export function randomWiki(seed, size = 40) {
  const below = seeded(seed);
  const step = [1, 3, 30_000_011, 2 ** 33 + 1][seed % 4];
  const titles = Array.from({ length: size }, (_, i) => ({
    namespace: i === 0 ? 0 : [0, 0, 0, 1, 14][below(5)],
    name: `${["Page", "O'Hara", "Île_de"][i % 3]}_${i}`,
    targetId: 1 + i * step,
  }));
  const pages = titles
    .filter((_, i) => i === 0 || below(6) > 0)
    .map((title, i) => ({
      title,
      id: 7 + ((i * 17) % size) * step,
      // A redirect to `null` has no row in the table `redirect`.
      redirect: i > 0 && below(4) === 0 ? (below(8) === 0 ? null : titles[below(size)]) : undefined,
      item: i === 0 || below(5) > 0 ? 1 + below(size) * 1000 : undefined,
      links: Array.from({ length: below(8) }, () => titles[below(size)]),
    }));
  return { titles, pages };
}

/** Returns a wiki's tables as text. `schema` is "old" for titles in pagelinks, "new" for ids, and "mixed" for either. */
export function tablesOf({ titles, pages }, database, schema = "new") {
  const quote = ({ name }) => `'${name.replaceAll("'", "\\'")}'`;
  const dump = (table, columns, rows) =>
    `-- MariaDB dump 10.19\n--\n-- Host: db    Database: ${database}\n\n` +
    `CREATE TABLE \`${table}\` (\n${columns.replace(/\w+/g, "  `$&` int").replaceAll(",", ",\n")}\n);\n` +
    (rows.length > 0 ? `INSERT INTO \`${table}\` VALUES ${rows.map((row) => `(${row})`).join(",")};\n` : "") +
    "-- Dump completed\n";
  const links = pages.flatMap((page) =>
    page.links.map((to) => ({ from: page.id, fromNamespace: page.title.namespace, to })),
  );
  links.sort((a, b) => a.to.targetId - b.to.targetId);
  const [linkColumns, linkRow] = {
    old: ["pl_from,pl_namespace,pl_title", ({ from, to }) => [from, to.namespace, quote(to)]],
    new: [
      "pl_from,pl_from_namespace,pl_target_id",
      ({ from, fromNamespace, to }) => [from, fromNamespace, to.targetId],
    ],
    mixed: [
      "pl_from,pl_namespace,pl_title,pl_target_id",
      ({ from, to }, i) => (i % 2 ? [from, to.namespace, quote(to), "NULL"] : [from, 0, "''", to.targetId]),
    ],
  }[schema];
  const isRedirect = (page) => +(page.redirect !== undefined);
  return {
    page: dump(
      "page",
      "page_id,page_namespace,page_title,page_is_redirect",
      pages.map((page) => [page.id, page.title.namespace, quote(page.title), isRedirect(page)]),
    ),
    redirect: dump(
      "redirect",
      "rd_from,rd_namespace,rd_title",
      pages.flatMap(({ id, redirect }) => (redirect ? [[id, redirect.namespace, quote(redirect)]] : [])),
    ),
    page_props: dump(
      "page_props",
      "pp_page,pp_propname,pp_value",
      pages.flatMap(({ id, item }) => (item ? [[id, "'wikibase_item'", `'Q${item}'`]] : [])),
    ),
    linktarget: dump(
      "linktarget",
      "lt_id,lt_namespace,lt_title",
      titles.map((title) => [title.targetId, title.namespace, quote(title)]),
    ),
    pagelinks: dump("pagelinks", linkColumns, links.map(linkRow)),
  };
}

/** Writes tables into a folder under Wikimedia's names, and returns the folder. A table that is a string is gzipped. */
export function writeDump(tables, database, folder = scratch()) {
  mkdirSync(folder, { recursive: true });
  for (const [table, content] of Object.entries(tables)) {
    writeFileSync(
      join(folder, `${database}-20260101-${table}.sql.gz`),
      typeof content === "string" ? gzipSync(content) : content,
    );
  }
  return folder;
}

/** Returns the pages of a wiki's graph as a Map from title to item, and its links with repeats and self-links. */
export function graphOf({ pages }, { namespaces = [0], redirects = "follow", missing = "drop" } = {}) {
  const pageOf = new Map(pages.map((page) => [page.title, page]));
  const counts = (title) => namespaces === "all" || namespaces.includes(title.namespace);
  function resolve(title, seen = new Set()) {
    if (!title || seen.has(title)) return undefined;
    const page = pageOf.get(title);
    if (redirects === "follow" && page?.redirect !== undefined) return resolve(page.redirect, seen.add(title));
    return counts(title) && (page || missing === "keep") ? title : undefined;
  }
  const ranked = pages.filter((page) => counts(page.title) && (redirects === "keep" || page.redirect === undefined));
  const links = ranked.flatMap((page) =>
    (page.redirect === undefined ? page.links : [page.redirect])
      .flatMap((to) => resolve(to) ?? [])
      .map((to) => [fullTitle(page.title), fullTitle(to)]),
  );
  return { pages: new Map(ranked.map(({ title, item }) => [fullTitle(title), item && `Q${item}`])), links };
}
