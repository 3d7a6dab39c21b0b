import { expect, test } from "vitest";
import { InMemoryJoin } from "../../../functions/formats/sql/in-memory-join.ts";
import { RowTitle } from "../../../functions/formats/sql/row-title.ts";

function titleOf(text) {
  const title = new RowTitle([0]);
  title.length = title.bytes.write(text);
  return title;
}

function joinWith(page, target) {
  const join = new InMemoryJoin({ missing: "keep", redirects: "follow" }, Infinity, 10);
  join.page(1, titleOf(page), false);
  for (const table of ["redirect", "page_props", "linktarget"] as const) join.startTable(table);
  join.linkTarget(1, titleOf(target));
  join.startTable("pagelinks");
}

test("pages or missing titles that outgrow the dictionary are refused, with a remedy", () => {
  expect(() => joinWith("Short", "Too")).not.toThrow();
  expect(() => joinWith("Far too long", "Short")).toThrow(/limit for joining.*--split-size/s);
  expect(() => joinWith("Short", "Far too long")).toThrow(/limit for joining.*--split-size/s);
});
