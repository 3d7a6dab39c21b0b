// What the records of an Enterprise dump say together: which are one page, and which wiki they are of.
import { describe, expect, test } from "vitest";
import { lookup } from "../../library/index.ts";
import { rankTexts } from "../wiki/exports.ts";

/** A record is longer than the smallest split. */
function record(name, identifier, day, targets = [], more = {}) {
  const links = targets.map((target) => `<a rel="mw:WikiLink" href="./${target}">x</a>`).join("");
  const article_body = { html: links + " ".repeat(1100) };
  const date_modified = `2026-01-0${day}T00:00:00Z`;
  return `${JSON.stringify({ name, identifier, date_modified, is_part_of: { identifier: "enwiki" }, article_body, ...more })}\n`;
}

describe.each([
  ["in one split", (records) => rankTexts(records.join(""))],
  ["in reverse order", (records) => rankTexts(records.toReversed().join(""))],
  ["across splits", (records) => rankTexts(records.join(""), { splitSize: 1024 })],
  ["across files", (records) => rankTexts(records.toReversed())],
])("%s", (_, rank) => {
  const renamed = [record("Quay", 7, 1, ["Ferry"]), record("Pier", 7, 2, ["Ferry"]), record("Wharf", 7, 3, ["Tide"])];
  const others = [record("Ferry", 8, 1, ["Quay"]), record("Tide", 9, 1, ["Pier"])];

  test("a renamed page counts once, and its old titles lead to it", async () => {
    const { links, summary, folder } = await rank([...renamed, ...others]);
    expect(links).toEqual(["Ferry → Wharf", "Tide → Wharf", "Wharf → Tide"]);
    expect(summary.pages).toBe(3);
    expect(await lookup(folder, ["Quay"])).toMatchObject([{ title: "Wharf" }]);
  });

  test("a new page may take the old title", async () => {
    const { links } = await rank([...renamed, ...others, record("Quay", 10, 4, ["Tide"])]);
    expect(links).toEqual(["Ferry → Quay", "Quay → Tide", "Tide → Wharf", "Wharf → Tide"]);
  });

  test("a page that is renamed and renamed back keeps its first title", async () => {
    const { links } = await rank([...renamed, ...others, record("Quay", 7, 4, ["Ferry"])]);
    expect(links).toEqual(["Ferry → Quay", "Quay → Ferry", "Tide → Quay"]);
  });

  test("a page that is moved out of the articles is not ranked", async () => {
    const draft = record("Draft:Wharf", 7, 4, [], { namespace: { identifier: 118 } });
    const { scores } = await rank([...renamed, ...others, draft]);
    expect([...scores.keys()]).toEqual(["Ferry", "Tide"]);
  });

  test("records of two wikis are refused", async () => {
    const foreign = record("Kai", 7, 1, [], { is_part_of: { identifier: "dewiki" } });
    await expect(rank([...others, foreign])).rejects.toThrow(
      /different wikis, "(en|de)wiki" and "(en|de)wiki".*\n.*--by-item/,
    );
  });
});
