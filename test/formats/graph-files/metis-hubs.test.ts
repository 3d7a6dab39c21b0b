import { expect, test } from "vitest";
import { fileWith, rankInProcess } from "../../pipeline/in-process.ts";

test.each([8000, 60_000])("METIS is recognised when its first row lists %i neighbours", async (leaves) => {
  const hub = Array.from({ length: leaves }, (_, leaf) => leaf + 2).join(" ");
  const { summary } = await rankInProcess(fileWith(`${leaves + 1} ${leaves}\n${hub}\n${"1\n".repeat(leaves)}`));
  expect(summary).toMatchObject({ format: "metis", pages: leaves + 1, links: 2 * leaves });
});
