// A page must expand alike in every run, however the pages are divided among threads and splits.
import { expect, test, vi } from "vitest";
import { expansionOf, smallWiki } from "./small-wiki.ts";

const PAGES = {
  "Template:Named": "{{Show| a = {{{1|}}} |b=c}}{{Show|{{{1|}}}=d}}{{#if:{{{1|}}}|y|n}}",
  "Template:Show": "({{{a|}}})",
  "Template:Alias": "#REDIRECT [[Template:Named]]",
  "Template:Relative": "{{/Child}}{{safesubst:/Child}}{{../Child}}{{PAGENAME}}",
  "Template:PAGENAME": "a template",
  "User:A/Child": "of A",
  "User:B/Child": "of B",
};

const ARTICLES = [
  ["Page", "{{Named|a}}{{Alias|b}}{{Named}}"],
  ["User:A", "{{Relative}}"],
  ["User:B", "{{Relative}}"],
  ["User:B/Other", "{{Relative}}"],
  ["Page", "{{PAGENAME}}{{safesubst:PAGENAME}}"],
  ["Page", "{{PAGENAME|a}}{{safesubst:PAGENAME|a}}"],
  ["Page", "{{#vardefine:a|1}}<ref name=a group=g>[[A]]</ref>{{#time:xNY|2001}}{{#expr:1+x+2}}"],
  ["Page", "{{#var:a}}<references group=g/>{{#time:Y|2001}}{{#expr:1+2}}[[File:A.png|link=B]]"],
];

/** The work is part of the outcome, since it decides where a page that reaches the limit is cut. */
function outcome(wiki, [title, text]) {
  const expansion = expansionOf(wiki, title);
  const spend = vi.spyOn(expansion, "spend");
  return { text: expansion.run(text), calls: expansion.calls, work: spend.mock.calls.flat() };
}

test.each(ARTICLES)("%s with %j gives the same text for the same work after any other page", (...article) => {
  const alone = outcome(smallWiki(PAGES), article);
  for (const before of ARTICLES) {
    const wiki = smallWiki(PAGES);
    outcome(wiki, before);
    expect(outcome(wiki, article)).toEqual(alone);
  }
});
