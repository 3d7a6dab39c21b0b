import { expect, test } from "vitest";
import { parseRankOptions } from "../../functions/base/options.ts";
import { fitsInMemory, joinBytes, type SqlFile } from "../../functions/wiki-graphs/join-size.ts";

const ENGLISH: SqlFile[] = [
  { table: "page", size: 2.4e9, codec: "gzip" },
  { table: "linktarget", size: 1.4e9, codec: "gzip" },
  { table: "redirect", size: 0.18e9, codec: "gzip" },
  { table: "pagelinks", size: 7.2e9, codec: "gzip" },
];

test("English Wikipedia by item is planned to take over 3,008 MiB, and to fit in 5 GiB", () => {
  const bytes = joinBytes(ENGLISH, parseRankOptions({ byItem: true }));
  expect([bytes > 3008 * 2 ** 20, fitsInMemory(bytes, 5 * 2 ** 30)]).toEqual([true, true]);
});
