// The benchmark's check of SQL rankings accepts dumprank's ranks of small generated wikis, and refuses wrong ones.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { checkSqlRanks } from "./check-sql.ts";
import { sqlWikis } from "./inputs/sql/model.ts";
import { writeTables } from "./inputs/sql/tables.ts";

describe.each([
  { count: 1, byItem: false },
  { count: 4, byItem: true },
])("of $count generated wikis", ({ count, byItem }) => {
  const wikis = sqlWikis({ count, articles: 2000 });
  const home = mkdtempSync(join(tmpdir(), "dumprank-"));
  const [dumps, out] = [join(home, "dumps"), join(home, "out")];

  function rank(folder, ...options) {
    const args = ["dist/cli.js", "rank", dumps, "--out", folder, ...(byItem ? ["--by-item"] : []), ...options];
    execFileSync(process.execPath, args, { stdio: "pipe" });
    return folder;
  }

  /** Checks the true ranks after `change` has had their rows, the header first. */
  function checkChanged(change) {
    const rows = readFileSync(join(out, "ranks.tsv"), "utf8")
      .trimEnd()
      .split("\n")
      .map((line) => line.split("\t"));
    change(rows);
    writeFileSync(join(home, "ranks.tsv"), rows.map((row) => `${row.join("\t")}\n`).join(""));
    return checkSqlRanks(home, wikis, { byItem });
  }

  beforeAll(async () => {
    mkdirSync(dumps);
    for (const wiki of wikis) await writeTables(wiki, dumps);
    rank(out);
  });
  afterAll(() => rmSync(home, { recursive: true }));

  test("dumprank's ranks pass, with the summary's counts", async () => {
    const { pages, links } = JSON.parse(readFileSync(join(out, "summary.json"), "utf8"));
    expect(await checkSqlRanks(out, wikis, { byItem })).toMatchObject({ pages, links });
  });

  test("ranks that stopped early fail", async () => {
    const early = rank(join(home, "early"), "--iterations", "3");
    await expect(checkSqlRanks(early, wikis, { byItem })).rejects.toThrow("the scores are only within");
  });

  test.each([
    ["a score that is 1e-6 too high", (rows) => rows[9].splice(2, 1, Number(rows[9][2]) + 1e-6), "only within"],
    ["a wrong count of links", (rows) => rows[9][3]++, "and was ranked with"],
    ["a missing page", (rows) => rows.pop(), "was not ranked"],
    ["a repeated page", (rows) => rows.push(rows[9]), "was ranked twice"],
    ["an unknown page", (rows) => rows.push([0, "Q0", 0, 0, 0]), "is no page"],
  ])("ranks with %s fail", (_, change, message) => expect(checkChanged(change)).rejects.toThrow(message));
});
