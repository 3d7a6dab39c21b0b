import fc from "fast-check";
import { expect, test } from "vitest";
import { caseCount } from "../test-size.ts";
import { smallWiki, textOf } from "./small-wiki.ts";
import { expandPlainly } from "./twin.ts";

const PIECES = [
  ...[
    "{{",
    "}}",
    "}}",
    "{{{",
    "}}}",
    "{",
    "}",
    "[[",
    "]]",
    "[",
    "]",
    "-{",
    "}-",
    "-",
    "|",
    "|",
    "=",
    "==",
    "\n",
    "\n=",
  ],
  ...[" ", "a", "b", "1", "01", "*", "#default", "<!--", "-->", "<!--c-->", "<nowiki>", "</nowiki>", "<nowiki/>"],
  ...["noinclude", "includeonly", "onlyinclude"].flatMap((name) => [`<${name}>`, `</${name}>`]),
  ...["{{a|", "{{b|", "{{{1}}}", "{{{a|", "{{#if:", "{{#ifeq:", "{{#switch:", "{{!}}"],
];
const soup = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 16, size: "max" });

/** Soup seldom closes what it opens, so this makes well-formed calls with a little soup in them. */
const { wikitext } = fc.letrec((tie) => ({
  wikitext: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(
      "",
      "a",
      " a ",
      "b",
      "1",
      "01",
      "#default",
      "{{{1}}}",
      "{{{2|}}}",
      "{{{a}}}",
      ...PIECES.slice(0, 20),
    ),
    tie("call"),
  ),
  part: fc.array(tie("wikitext"), { minLength: 1, maxLength: 2 }).map((sides) => `|${sides.join("=")}`),
  call: fc
    .tuple(
      fc.constantFrom("a", "B", "#if:", "#ifeq:", "#switch:"),
      tie("wikitext"),
      fc.array(tie("part"), { maxLength: 4 }),
    )
    .map(([name, first, parts]) => `{{${name}${name.endsWith(":") ? first : ""}${parts.join("")}}}`),
}));

test.each([
  ["soups of markup", soup, caseCount(6000)],
  ["nested calls", wikitext, caseCount(1500)],
])("%s expand as the plain twin expands them", (_, text, numRuns) => {
  fc.assert(
    fc.property(text, text, fc.array(text, { minLength: 1, maxLength: 3 }), (a, b, articles) => {
      const pages = { "Template:A": `(${a}{{{1|}}})`, "Template:B": b };
      // The articles share a wiki, so that the later ones meet what the earlier ones have cached.
      const wiki = smallWiki(pages);
      for (const article of articles) {
        const page = `${article}{{a|${article}}}`;
        expect(textOf(wiki, page)).toBe(expandPlainly(page, pages));
      }
    }),
    { seed: 1, numRuns },
  );
});
