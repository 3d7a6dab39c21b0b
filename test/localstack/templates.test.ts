// Expanding templates, through the Lambdas' own bundle and roles.
import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { onLocalStack } from "./harness.ts";
import { expectAsEmbedded, fileOf, onStack, packed, ranked } from "./ranking.ts";

/** Text that does not compress, so that the pages lie in different splits. */
const NOISE = createHash("shake128", { outputLength: 400 }).digest("hex");

const page = (title, text) => `<page><title>${title}</title><revision><text>${text}</text></revision></page>\n`;

onLocalStack("a stack", () => {
  test("expands templates and other pages from any split, by their local names", async () => {
    const pages = [
      page("Frosch", "{{Kasten|Teich}}"),
      page("Teich", "{{:Molch}}"),
      page("Molch", "[[Frosch]]"),
      page("Template:Kasten", "{{#wechsle:{{SEITENNAME}}|Frosch=[[{{{1}}}]]}}"),
    ];
    const streams = ['<mediawiki xml:lang="de">\n', ...pages, "</mediawiki>\n"].map((text, index) =>
      packed("bzip2", index > 0 && index < 5 ? text.replace("<title>", `<!-- ${NOISE} --><title>`) : text),
    );
    const args = [
      fileOf("teich.xml.bz2", Buffer.concat(streams)),
      "--templates",
      "expand",
      "--split-size",
      "1k",
      "--export",
      "links",
    ];
    const remote = await ranked(onStack(args));
    expect(remote.read("links.tsv").trim().split("\n").sort()).toEqual([
      "Frosch\tTeich",
      "Molch\tFrosch",
      "Teich\tFrosch",
    ]);
    expect(JSON.parse(remote.read("summary.json")).splits).toBeGreaterThan(1);
    await expectAsEmbedded(remote, args);
  });
});
