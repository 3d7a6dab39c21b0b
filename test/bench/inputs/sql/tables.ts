// Writes a generated wiki's five tables, in MediaWiki's current schema.
import { join } from "node:path";
import { Dice } from "../graph.ts";
import { DumpFile } from "./dump-file.ts";
import { WORDS } from "./model.ts";

const DATE = "20261201";

const DEFINITIONS = {
  page: [
    "`page_id` int(8) unsigned NOT NULL AUTO_INCREMENT",
    "`page_namespace` int(11) NOT NULL DEFAULT 0",
    "`page_title` varbinary(255) NOT NULL DEFAULT ''",
    "`page_is_redirect` tinyint(1) unsigned NOT NULL DEFAULT 0",
    "`page_is_new` tinyint(1) unsigned NOT NULL DEFAULT 0",
    "`page_random` double unsigned NOT NULL DEFAULT 0",
    "`page_touched` binary(14) NOT NULL",
    "`page_links_updated` varbinary(14) DEFAULT NULL",
    "`page_latest` int(8) unsigned NOT NULL DEFAULT 0",
    "`page_len` int(8) unsigned NOT NULL DEFAULT 0",
    "`page_content_model` varbinary(32) DEFAULT NULL",
    "`page_lang` varbinary(35) DEFAULT NULL",
    "PRIMARY KEY (`page_id`)",
    "UNIQUE KEY `page_name_title` (`page_namespace`,`page_title`)",
  ],
  redirect: [
    "`rd_from` int(8) unsigned NOT NULL DEFAULT 0",
    "`rd_namespace` int(11) NOT NULL DEFAULT 0",
    "`rd_title` varbinary(255) NOT NULL DEFAULT ''",
    "`rd_interwiki` varbinary(32) DEFAULT NULL",
    "`rd_fragment` varbinary(255) DEFAULT NULL",
    "PRIMARY KEY (`rd_from`)",
    "KEY `rd_ns_title` (`rd_namespace`,`rd_title`,`rd_from`)",
  ],
  linktarget: [
    "`lt_id` bigint(20) unsigned NOT NULL AUTO_INCREMENT",
    "`lt_namespace` int(11) NOT NULL",
    "`lt_title` varbinary(255) NOT NULL",
    "PRIMARY KEY (`lt_id`)",
    "UNIQUE KEY `lt_namespace_title` (`lt_namespace`,`lt_title`)",
  ],
  pagelinks: [
    "`pl_from` int(8) unsigned NOT NULL DEFAULT 0",
    "`pl_from_namespace` int(11) NOT NULL DEFAULT 0",
    "`pl_target_id` bigint(20) unsigned NOT NULL",
    "PRIMARY KEY (`pl_from`,`pl_target_id`)",
    "KEY `pl_target_id` (`pl_target_id`,`pl_from`)",
    "KEY `pl_backlinks_namespace_target_id` (`pl_from_namespace`,`pl_target_id`,`pl_from`)",
  ],
  page_props: [
    "`pp_page` int(10) unsigned NOT NULL",
    "`pp_propname` varbinary(60) NOT NULL DEFAULT ''",
    "`pp_value` blob NOT NULL",
    "`pp_sortkey` float DEFAULT NULL",
    "PRIMARY KEY (`pp_page`,`pp_propname`)",
    "UNIQUE KEY `pp_propname_page` (`pp_propname`,`pp_page`)",
  ],
};

const ESCAPED_WORDS = WORDS.map((word) => Buffer.from(word.replaceAll("'", "\\'")));

const TEXT = Object.fromEntries(
  Object.entries({
    fraction: "0.",
    touched: ",'20261",
    updated: "','20260",
    quoteEnd: "',",
    pageEnd: "'wikitext',NULL,",
    redirectEnd: "'','',",
    sortKey: "'defaultsort',",
    image: "'page_image_free',",
    item: "'wikibase_item','Q",
    noindex: "'noindex','',",
    null: "NULL,",
  }).map(([name, text]) => [name, Buffer.from(text)]),
);

/** Gives the titles below `count` ids in a random order. A quarter of the ids stay unused, as after deletions. */
function numbered(count, key) {
  const dice = new Dice(key);
  const order = new Int32Array(count);
  for (let title = 0; title < count; title++) {
    const other = Math.floor(dice.next() * (title + 1));
    order[title] = order[other];
    order[other] = title;
  }
  const ids = new Int32Array(count);
  for (let i = 0, id = 0; i < count; i++) {
    id += dice.next() < 1 / 6 ? 3 : 1;
    ids[order[i]] = id;
  }
  return { order, ids };
}

/** For each table, a function that writes one title's rows. */
function rowWriters(wiki, pageIds, targetIds) {
  const dice = new Dice(wiki.salt);
  const below = (limit) => Math.floor(limit * dice.next());
  const named = (dump, title) => dump.number(wiki.namespaceOf(title)).title(wiki.wordsOf(title), ESCAPED_WORDS);

  // Lists of the redirects to each title, since a redirect has a row in `pagelinks` too. Title 0 is no redirect.
  const [firstRedirect, nextRedirect] = [new Int32Array(wiki.titles), new Int32Array(wiki.firstOther)];
  for (let redirect = wiki.articles; redirect < wiki.firstOther; redirect++) {
    const target = wiki.redirectTarget(redirect);
    nextRedirect[redirect] = firstRedirect[target];
    firstRedirect[target] = redirect;
  }
  // A source's id with its namespace in the low four bits, so that one sort orders both.
  const keys = pageIds.map((id, page) => 16 * id + wiki.namespaceOf(page));
  const [sources, rows] = [new Int32Array(wiki.titles), new Int32Array(2 * wiki.titles)];

  return {
    page(dump, page) {
      named(dump.startRow().number(pageIds[page]), page)
        .number(Number(wiki.isRedirect(page)))
        .number(below(2));
      dump.bytes(TEXT.fraction).digits(below(1e6), 6).digits(below(1e6), 6);
      dump.bytes(TEXT.touched).digits(below(2e8), 9).bytes(TEXT.updated).digits(below(1e9), 9).bytes(TEXT.quoteEnd);
      dump.number(below(1.3e9)).number(below(wiki.isRedirect(page) ? 100 : 20_000));
      dump.bytes(TEXT.pageEnd).endRow();
    },

    redirect(dump, page) {
      if (!wiki.isRedirect(page)) return;
      named(dump.startRow().number(pageIds[page]), wiki.redirectTarget(page)).bytes(TEXT.redirectEnd).endRow();
    },

    linktarget(dump, title) {
      if (wiki.isTarget(title)) named(dump.startRow().number(targetIds[title]), title).endRow();
    },

    pagelinks(dump, title) {
      if (!wiki.isTarget(title)) return;
      let count = 0;
      for (let i = wiki.articlesLinkingTo(title, sources); i-- > 0; ) rows[count++] = keys[sources[i]];
      for (let i = wiki.othersLinkingTo(title, sources); i-- > 0; ) rows[count++] = keys[sources[i]];
      for (let from = firstRedirect[title]; from > 0; from = nextRedirect[from]) rows[count++] = keys[from];
      if (count > 1) rows.subarray(0, count).sort();
      const target = targetIds[title];
      for (let i = 0; i < count; i++) {
        if (i > 0 && rows[i] === rows[i - 1]) continue;
        dump.startRow().number(rows[i] >> 4);
        dump.number(rows[i] & 15).number(target);
        dump.endRow();
      }
    },

    page_props(dump, page) {
      const start = (name) => dump.startRow().number(pageIds[page]).bytes(name);
      if (page < wiki.articles) {
        for (const name of [TEXT.sortKey, TEXT.image]) {
          if (below(2) === 0) start(name).title(wiki.wordsOf(page), ESCAPED_WORDS).bytes(TEXT.null).endRow();
        }
      } else if (below(10) === 0) start(TEXT.noindex).bytes(TEXT.null).endRow();
      const item = wiki.itemOf(page);
      if (item > 0) start(TEXT.item).digits(item, `${item}`.length).bytes(TEXT.quoteEnd).bytes(TEXT.null).endRow();
    },
  };
}

/** Each table is sorted by id: `pagelinks` by its target's, and then by its source's. */
export async function writeTables(wiki, folder) {
  const [pages, targets] = [numbered(wiki.pages, wiki.salt + 1), numbered(wiki.titles, wiki.salt + 2)];
  for (const [table, writeRows] of Object.entries(rowWriters(wiki, pages.ids, targets.ids))) {
    const path = join(folder, `${wiki.name}-${DATE}-${table}.sql.gz`);
    const dump = await DumpFile.create(path, wiki.name, table, DEFINITIONS[table]);
    const { order } = table === "linktarget" || table === "pagelinks" ? targets : pages;
    for (let i = 0; i < order.length; i++) {
      writeRows(dump, order[i]);
      if (dump.isAhead) await dump.drain();
    }
    await dump.close();
  }
}
