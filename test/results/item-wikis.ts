// Three tiny wikis as SQL dumps, for the tests of rankings by item.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "../pipeline/in-process.ts";

/** A page is its item, if it has one, and then its links. A redirect is its target alone. dewiki is the largest. */
const WIKIS = {
  "enwiki-20260101": {
    Sea: ["Q165", "Ship", "Moon"],
    Ship: ["Q11446", "Ocean", "Pier"],
    Moon: ["Q405", "Sea"],
    "=Gift": ["Q184303", "Sea"],
    Pier: ["", "Sea"],
    Ocean: "Sea",
  },
  "dewiki-20251201": {
    Meer: ["Q165", "Schiff", "Rotes Meer"],
    Schiff: ["Q11446", "Meer"],
    Mond: ["Q405", "Meer", "Tide"],
    Tide: ["Q23384", "Meer"],
    Gezeiten: ["Q23384", "Mond"],
    "Rotes Meer": ["Q23406"],
    "Ära: Eins": ["Q6428674", "Meer"],
    "Die See": "Meer",
  },
  "frwiktionary-20260101": { mer: ["Q165", "Lune"], Lune: ["Q405", "mer"], lune: ["Q2537", "Lune"] },
};

const COLUMNS = {
  page: "page_id page_namespace page_title page_is_redirect",
  pagelinks: "pl_from pl_namespace pl_title",
  redirect: "rd_from rd_namespace rd_title",
  page_props: "pp_page pp_propname pp_value",
};

function tablesOf(wiki) {
  const pages = Object.entries(wiki).map(([title, page], i) => ({ id: i + 1, title, page }));
  const articles = pages.filter(({ page }) => Array.isArray(page));
  return {
    page: pages.map(({ id, title, page }) => [id, 0, title, Array.isArray(page) ? 0 : 1]),
    pagelinks: articles.flatMap(({ id, page }) => page.slice(1).map((target) => [id, 0, target])),
    redirect: pages.filter(({ page }) => !Array.isArray(page)).map(({ id, page }) => [id, 0, page]),
    page_props: articles.filter(({ page }) => page[0]).map(({ id, page }) => [id, "wikibase_item", page[0]]),
  };
}

function dumpOf(database, table, rows) {
  const cell = (value) => (typeof value === "number" ? value : `'${value.replaceAll(" ", "_")}'`);
  const columns = COLUMNS[table].split(" ").map((name) => `  \`${name}\` varbinary(255) NOT NULL`);
  const insert = `INSERT INTO \`${table}\` VALUES ${rows.map((row) => `(${row.map(cell)})`)};\n`;
  return (
    `-- MariaDB dump 10.19\n--\n-- Host: localhost    Database: ${database}\n\n` +
    `CREATE TABLE \`${table}\` (\n${columns.join(",\n")}\n);\n\n${rows.length > 0 ? insert : ""}\n-- Dump completed\n`
  );
}

/** Writes the dumps of the wikis whose names match, and returns their folder. */
export function itemWikis(names = /./) {
  const folder = scratch();
  for (const [prefix, wiki] of Object.entries(WIKIS).filter(([name]) => names.test(name))) {
    for (const [table, rows] of Object.entries(tablesOf(wiki)))
      writeFileSync(join(folder, `${prefix}-${table}.sql`), dumpOf(prefix.split("-")[0], table, rows));
  }
  return folder;
}
