import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { format } from "../../functions/formats/sql.ts";
import { fuzzing, LOST } from "../wiki/recording.ts";
import { join, recognises } from "./reference-join.ts";

const COLUMNS = {
  page: "page_id page_namespace page_title page_is_redirect page_random",
  pagelinks: "pl_from pl_namespace pl_title pl_from_namespace",
  redirect: "rd_from rd_namespace rd_title rd_interwiki",
  linktarget: "lt_id lt_namespace lt_title",
  page_props: "pp_page pp_propname pp_value",
  categorylinks: "cl_from cl_to",
};
const BY_ID = "pl_from pl_from_namespace pl_target_id";

function dump(table, rows, { columns = COLUMNS[table], wiki = "pondwiki", between = ",", each = 3, prefix = "" } = {}) {
  const name = `\`${prefix}${table}\``;
  const lines = [`-- MariaDB dump 10.19\n--\n-- Host: localhost    Database: ${wiki}\n\nCREATE TABLE ${name} (`];
  lines.push(...columns.split(" ").map((column) => `  \`${column}\` varbinary(255) NOT NULL DEFAULT 'a,(b',`));
  lines.push("  PRIMARY KEY (`a`,`b`),\n  KEY `c` (`c`)\n) ENGINE=InnoDB;\n");
  for (let at = 0; at < rows.length; at += each) {
    const values = rows.slice(at, at + each).map((row) => `(${row})`);
    lines.push(`INSERT INTO ${name} VALUES${between.slice(1) || " "}${values.join(between)};`);
  }
  return `${lines.join("\n")}\n\n-- Dump completed on 2024-07-01\n`;
}

const PAGES = ["1,0,'Frog',0,0.5", "2,0,'Water_lily',0,1e-3", "3,0,'Toad',1,0.1", "4,14,'Ponds',0,0", "5,0,'Newt',0,0"];
const LINKS = [
  "1,0,'Water_lily',0",
  "1,14,'Ponds',0",
  "2,0,'Toad',0",
  "2,0,'Heron',0",
  "3,0,'Newt',0",
  "4,0,'Newt',14",
];
const TARGETS = ["2,0,'Toad'", "1,0,'Water_lily'", "3,14,'Ponds'", "4,0,'Heron'", "3000000000,0,'Newt'"];
const ID_LINKS = ["1,0,1", "1,0,3", "2,0,2", "2,0,4", "3,0,3000000000", "4,14,3000000000"];
const GRAPH = { Frog: ["Water lily"], "Water lily": ["Frog"], Newt: [] };

function wiki({ page = PAGES, pagelinks = LINKS, redirect = ["3,0,'Frog',''"], ...style } = {}) {
  return Object.fromEntries(
    Object.entries({ page, pagelinks, redirect }).map(([table, rows]) => [`w-${table}.sql`, dump(table, rows, style)]),
  );
}

const current = (style) => ({
  ...wiki(style),
  "w-pagelinks.sql": dump("pagelinks", ID_LINKS, { ...style, columns: BY_ID }),
  "w-linktarget.sql": dump("linktarget", TARGETS, style),
});

const graphOf = async (files, options) => (await join(format, files, options)).graph;
const without = (files, name) => Object.fromEntries(Object.entries(files).filter(([other]) => other !== name));
const edited = (edit, files = wiki()) => ({ ...files, "w-pagelinks.sql": edit(files["w-pagelinks.sql"]) });

describe("the graph", () => {
  test("the old and the current schema give the same graph", async () => {
    expect(await graphOf(wiki())).toEqual(GRAPH);
    expect(await graphOf(current())).toEqual(GRAPH);
  });

  test("while the schema changed, a row's title counts, or else its id", async () => {
    const columns = `${COLUMNS.pagelinks} pl_target_id`;
    const titled = dump("pagelinks", ["1,0,'Water_lily',0,NULL", "2,0,'Toad',0,2"], { columns });
    expect(await graphOf(edited(() => titled))).toEqual(GRAPH);
    const mixed = dump("pagelinks", ["1,0,'Water_lily',0,NULL", "2,0,'',0,2"], { columns });
    expect(await graphOf(edited(() => mixed, current()))).toEqual(GRAPH);
    await expect(graphOf(edited(() => mixed))).rejects.toThrow(/lacks the linktarget table/);
  });

  test("other namespaces count on request, under their English names", async () => {
    expect(await graphOf(current(), { namespaces: "0,14", missing: "keep" })).toEqual({
      Frog: ["Category:Ponds", "Water lily"],
      "Water lily": ["Frog", "Heron"],
      "Category:Ponds": ["Newt"],
      Newt: [],
    });
  });

  test("a chain of redirects passes through a namespace that does not count", async () => {
    const page = [...PAGES, "6,4,'Shortcut',1,0"];
    expect(await graphOf(wiki({ page, redirect: ["3,4,'Shortcut',NULL", "6,0,'Frog',''"] }))).toEqual(GRAPH);
  });

  test("a redirect to another wiki, or without a row, leads nowhere", async () => {
    for (const redirect of [["3,0,'Frog','fr'"], []]) {
      expect(await graphOf(wiki({ redirect }))).toEqual({ ...GRAPH, "Water lily": [] });
    }
  });

  test("page_props gives pages their Wikidata items", async () => {
    const rows = ["1,'wikibase_item','Q53636'", "1,'defaultsort','Q1'", "5,'wikibase_item',0x5137"];
    const { items } = await join(format, { ...wiki(), "w-page_props.sql": dump("page_props", rows) });
    expect(items).toEqual({ Frog: 53636, Newt: 7 });
  });

  test("a title in any spelling is the same title", async () => {
    const page = ["1,0,'It\\'s_(a),(b);_\\\\_é',0,0", "2,0,'B',0,0", "3,0,'1984',0,0", "4,0,'C\\td',0,0"];
    const hex = Buffer.from("It's_(a),(b);_\\_é").toString("hex");
    const pagelinks = [
      `2,0,0x${hex},0`,
      "3, 0, _binary 'It''s_(a),(b);_\\\\_é', 0",
      `'4','0',X'${hex}','0'`,
      "2,0,1984,0",
    ];
    const title = "It's (a),(b); \\ é";
    expect(await graphOf(wiki({ page, pagelinks }))).toEqual({
      [title]: [],
      B: ["1984", title],
      1984: [title],
      "C\\td": [title],
    });
  });

  test("a title that is not UTF-8 is read as Windows-1252", async () => {
    const files = wiki({ page: ["1,0,'Café',0,0"] });
    expect(await graphOf({ ...files, "w-page.sql": Buffer.from(files["w-page.sql"], "latin1") })).toEqual({ Café: [] });
  });

  test("thousands of ids keep their own keys", async () => {
    const ids = Array.from({ length: 3000 }, (_, n) => n * 1024);
    const page = ids.map((id) => `${id},0,'P${id}',0,0`);
    const pagelinks = [...ids, ...ids].map((id, n) => `${id},0,'P${ids[(n + 1) % ids.length]}',0`);
    const expected = Object.fromEntries(ids.map((id, n) => [`P${id}`, [`P${ids[(n + 1) % ids.length]}`]]));
    expect(await graphOf(wiki({ page, pagelinks, each: 1000 }))).toEqual(expected);
  });
});

describe("ways of writing a dump", () => {
  test("an INSERT's own list of columns goes before the table's", async () => {
    const text =
      "INSERT IGNORE INTO pagelinks (pl_title, `pl_from`, pl_namespace)\nVALUES\n\t('Water_lily', 1, 0),\n\t('Toad', 2, 0);";
    expect(recognises(format, text)).toBe(true);
    for (const split of [Infinity, 7])
      expect(
        await graphOf(
          edited(() => text),
          { split },
        ),
      ).toEqual(GRAPH);
  });

  test("tables may have a prefix, and lines a carriage return", async () => {
    expect(
      await graphOf(edited((text) => text.replaceAll("\n", "\r\n"), wiki({ prefix: "mw_", between: ",\n" }))),
    ).toEqual(GRAPH);
  });

  test("a table that has no part in the graph is skipped", () => {
    const bytes = Buffer.from(dump("categorylinks", ["1,'Ponds'"]));
    expect(format.prepare({ name: "w-categorylinks.sql.gz", bytes, whole: false })).toBeUndefined();
  });

  test("one file may hold all tables, also beyond its head", async () => {
    const tables = Object.values(current({ between: ",\n" }));
    for (const parts of [tables, [dump("categorylinks", Array(40).fill("1,'Ponds'")), ...tables]]) {
      for (const head of [600, 2 ** 18]) {
        expect(await graphOf({ "backup.sql": parts.join("") }, { head, split: 100 })).toEqual(GRAPH);
      }
    }
  });

  test("any split size and piece size give the same rows", async () => {
    const size = fc.integer({ min: 1, max: 400 });
    const property = fc.asyncProperty(
      size,
      size,
      fc.constantFrom(",", ",\n"),
      fc.boolean(),
      async (split, piece, between, old) => {
        const files = old ? wiki({ between }) : current({ between });
        expect((await join(format, files, { split, piece })).calls).toEqual((await join(format, files)).calls);
      },
    );
    await fc.assert(property, fuzzing(60));
  });

  test("long statements of plain numbers give what the same numbers in quotes do, in any split", async () => {
    const id = fc.oneof(fc.nat(6), fc.constantFrom(999_999_999, 3_000_000_000));
    const rows = fc.array(fc.tuple(id, fc.constantFrom(0, 0, 14, -1), id), { maxLength: 600, size: "max" });
    const size = fc.integer({ min: 30, max: 9000 });
    const property = fc.asyncProperty(
      rows,
      size,
      size,
      fc.constantFrom(",", ",\n"),
      async (all, split, piece, between) => {
        const filesOf = (spelt) => ({
          ...current(),
          "w-pagelinks.sql": dump("pagelinks", ["1,0,1", ...all.map(spelt)], { columns: BY_ID, between, each: 400 }),
        });
        const quoted = await join(
          format,
          filesOf((row) => row.map((value) => `'${value}'`).join(",")),
        );
        expect((await join(format, filesOf(String), { split, piece })).calls).toEqual(quoted.calls);
      },
    );
    await fc.assert(property, fuzzing(30));
  });

  test("lists of links are not taken for SQL", () => {
    for (const text of ["# edges\n1 2\n", "set\tuse\n", "-- a b\n", "Create table\tInsert into\n"]) {
      expect(recognises(format, text)).toBe(false);
    }
  });
});

describe("refusals", () => {
  test.each(["page", "pagelinks", "redirect", "linktarget"])("a missing %s table is named", async (table) => {
    await expect(graphOf(without(current(), `w-${table}.sql`))).rejects.toThrow(`lacks the ${table} table`);
    const joined = Object.values(without(current(), `w-${table}.sql`)).join("");
    await expect(graphOf({ "-": joined }, { head: 600 })).rejects.toThrow(`lacks the ${table} table`);
  });

  test("tables of different wikis are refused", async () => {
    const files = edited((text) => text.replace("pondwiki", "lakewiki"));
    await expect(graphOf(files)).rejects.toThrow(/different wikis, "lakewiki" and "pondwiki"/);
    await expect(graphOf({ "-": Object.values(files).join("") })).rejects.toThrow(/different wikis/);
  });

  test("a table that comes twice is refused", async () => {
    await expect(graphOf({ ...wiki(), "old-page.sql": dump("page", PAGES) })).rejects.toThrow(/page table twice/);
    await expect(graphOf(edited((text) => text + text))).rejects.toThrow(/pagelinks table twice/);
  });

  test("a second table in a file that is named after its first is refused, not misread", async () => {
    const files = edited((text) => text + dump("categorylinks", ["1,0,'Newt',0"], { between: ",\n" }));
    await expect(graphOf(files, { head: 600, split: 50 })).rejects.toThrow(/second table, "categorylinks"/);
  });

  test("a table whose columns are unknown or lacking is refused", async () => {
    await expect(graphOf(edited(() => "INSERT INTO `pagelinks` VALUES (1,0,2);\n"))).rejects.toThrow(
      /names its columns/,
    );
    await expect(graphOf(edited((text) => text.replace("pl_from`", "pl_to`")))).rejects.toThrow(/no column pl_from/);
  });
});

describe("damage", () => {
  test.each([",", ",\n"])("a dump that is cut off anywhere is refused, with %j between rows", async (between) => {
    const whole = wiki({ between })["w-pagelinks.sql"];
    for (let end = 1; end < whole.indexOf("Dump completed") + 10; end++) {
      for (const split of [Infinity, 64]) {
        await expect(
          graphOf(
            edited(() => whole.slice(0, end)),
            { split },
          ),
        ).rejects.toThrow(/ends |cut off|cannot be read/);
      }
    }
  });

  test("a dump without a header promises no closing line, but must end its last statement", async () => {
    const bare = (text) => text.replace(/^--.*\n/gm, "");
    expect(await graphOf(edited(bare))).toEqual(GRAPH);
    await expect(graphOf(edited((text) => bare(text).trimEnd().slice(0, -1)))).rejects.toThrow(/ends inside an INSERT/);
  });

  test.each([
    ["(1,14,'Ponds',0)", "(1,14,'Ponds')"],
    ["(1,14,'Ponds',0)", "(1,14,'Ponds,0)"],
    ["(1,14,'Ponds',0)", "(1.5,14,'Ponds',0)"],
    ["(1,14,'Ponds',0)", "(1,1\0\0\0\0\0\0\0',0)"],
  ])("%s turned into %j is reported once at its byte, and the rows around it are kept", async (row, broken) => {
    const files = edited((text) => text.replace(row, broken));
    for (const split of [Infinity, 16]) {
      const { graph, damage } = await join(format, files, { split, allowPartial: true });
      expect(damage.map(({ byte }) => byte)).toEqual([files["w-pagelinks.sql"].indexOf(broken)]);
      expect(graph).toEqual(GRAPH);
    }
  });

  test("rows whose INSERT is garbled, or an INSERT that breaks off, are damage", async () => {
    await expect(graphOf(edited((text) => text.replace("INSERT", "INSORT")))).rejects.toThrow(/outside any INSERT/);
    for (const split of [Infinity, 1]) {
      await expect(
        graphOf(
          edited((text) => text.replace("0);\nINSERT", "0),\nINSERT")),
          { split },
        ),
      ).rejects.toThrow(/breaks off/);
    }
  });

  test("after lost bytes, reading goes on at the next row of the same line", async () => {
    const files = wiki();
    const start = files["w-pagelinks.sql"].indexOf("14,'Ponds'");
    const lost = { name: "w-pagelinks.sql", start, end: start + 5, fault: LOST };
    const { graph, damage } = await join(format, files, { lost, allowPartial: true });
    expect([graph, damage]).toEqual([GRAPH, [LOST.record]]);
  });
});
