// Each input is so large that time which grew with its square, or a bomb that met no limit, would pass the cap many times
// over.
import { expect, test } from "vitest";
import { inputFolder } from "../inputs/input-folder.ts";
import { BOMBS } from "../templates/bombs.ts";
import { escaped, rankCapped, wiki, wikiPage } from "./capped.ts";

const SIZE = 2 ** 20;

const flood = (unit) => unit.repeat(Math.ceil(SIZE / unit.length));

/** Ranks the texts as articles, which must each keep a link to "A". So must a last article, which has it from a template. */
async function expectLinksKept(texts, templates = {}) {
  const articles = [...texts.map((text) => `[[A]] ${text}`), "{{Link|A}}"];
  const pages = [
    ...articles.map((text, i) => [`P${i}`, text]),
    ...Object.entries({ ...templates, Link: "[[{{{1}}}]]" }).map(([name, text]) => [`Template:${name}`, text]),
    ["A", ""],
  ];
  const dump = wiki(pages.map(([title, text]) => wikiPage(title, escaped(text))).join(""));
  const run = await rankCapped(inputFolder({ dump }), "dump", "--templates", "expand", "--export", "links");
  expect(run.status, run.errors).toBe(0);
  expect(run.links).toEqual(articles.map((_, i) => `P${i}\tA`).sort());
  return run.summary;
}

test("megabytes of markup that never closes leave the links before them", async () => {
  const units = [
    ...["{{", "{{{", "{{a|", "{{{a|", "}}", "[[", "{{[[", "-{", "{{a|\n=", "<!--", "\n<!---->x", "<!----> ", " ", "\n"],
    ...["<ref>", "<ref ", "<ref></ref ", "<nowiki>", "<noinclude", "<", "<b [", "<b ", "\n{|", "__", "[[File:a|link="],
  ];
  const wrapped = [
    ...["{{#if:@x@}}", "{{@a@|@b@=@}}", "\n@<!---->@x", "<ref@a@>x</ref@>", "{|\n@x", "[[File:a|@|link=@a]]"],
    ...["<gallery>a@b|@</gallery>", "<imagemap>File:A\nrect@1@[[a|@</imagemap>", "{{#expr:1@+@}}"],
  ];
  await expectLinksKept([...units.map(flood), ...wrapped.map((text) => text.replaceAll("@", flood(" ")))]);
});

test("megabytes of nested or repeated markup leave the links before them", async () => {
  const pairs = [
    ["{{", "}}"],
    ["{{{", "}}}"],
    ["{{Link|", "}}"],
    ["{{#if:x|", "}}"],
    ["{{{a|", "}}}"],
    ["{{#tag:ref|", "}}"],
    ["[[File:a|link=b|", "]]"],
    ["<ref>a</ref>", "<references/>"],
  ];
  await expectLinksKept(pairs.map(([opening, closing]) => flood(opening) + closing.repeat(SIZE / opening.length)));
});

test.each([0, 1, 2])("each template bomb of batch %i reaches a limit, and harms no other page", async (batch) => {
  const bombs = Object.values(BOMBS).filter((_, i) => i % 3 === batch);
  const templates = Object.assign({}, ...bombs.map((bomb, i) => bomb(`B${i}-`)));
  const summary = await expectLinksKept(
    bombs.map((_, i) => `{{B${i}-}}`),
    templates,
  );
  expect(summary.templates.pagesAtLimit).toBe(bombs.length);
});
