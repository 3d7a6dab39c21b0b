import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { WikitextPages } from "../../functions/wiki/pages.ts";
import { defaultSite } from "../../functions/wiki/titles.ts";
import { stressSize } from "../test-size.ts";
import { escaped, fuzzing, Recording, writtenTargets } from "./recording.ts";

function spanOf(text) {
  const bytes = Buffer.from(`[[${text}]]`);
  return { bytes, start: 2, end: bytes.length - 2 };
}

function found(text, { title = "Page", language = "en", model = "wikitext", redirect = undefined } = {}) {
  const graph = new Recording();
  const pages = new WikitextPages(graph, { site: defaultSite(language), namespaces: "all", writtenFirst: false });
  pages.add({ title, redirect, revision: { time: 0, id: 0, model, text: spanOf(escaped(text)) } });
  return graph.summary[title];
}

const targets = (xml) => writtenTargets(spanOf(xml));

const HIDING = "nowiki pre math chem ce syntaxhighlight source score hiero timeline graph templatedata".split(" ");
const APART = ["ref", "references", "poem", "gallery"];

describe("a page's links", () => {
  test.each([
    ["[[A]] [[B|label]] [[a]] [[Page]]", ["A", "B", "A", "Page"]],
    ["[[A|one\ntwo [x] | {{y}}]] [[B| ]] [[C|]]]", ["A", "B", "C"]],
    ["[[[A]]] [[{{A}}]] [[A\nB]] [[A\tB]] [[A<]] [[A#{]] [ [A]] [[A] ] [[A|]]", []],
    ["[[[[A]]]] [[B|see [[C]]]] [[File:X.png|[[D]]]]", ["A", "C", "D"]],
    ["[[Ca<!-- ]] -->t]] [<!---->[B]] <!--> [[C]] --> <!-- [[D]]", ["Cat", "B"]],
    ["[[A<includeonly>x</includeonly>]] <includeonly/>[[B]] <includeonly>[[C]]", ["A", "B"]],
    ["[[A<noinclude>b</noinclude>]] <onlyinclude>[[C]]</onlyinclude>", ["Ab", "C"]],
    ["[[A<nowiki/>]] [<nowiki/>[B]] [[C|<nowiki>[[D]]</nowiki>]] [[E|<ref/>]]", ["C", "E"]],
    ["<nowiki><!--</nowiki>[[A]]--> <!-- <pre> -->[[B]]</pre>", ["A", "B"]],
    ["<nowiki><nowiki></nowiki>[[A]]</nowiki> <pre>[[B]]", ["A", "B"]],
    ["<preview>[[A]]</preview><code>[[B]]</code>{{T|[[C]]}}{{{1|[[D]]}}}</pre>", ["A", "B", "C", "D"]],
    ["[[A]] <poem <!-- [[B]]", ["A"]],
    ["&lt;!-- [[A]] --&gt; &#91;&#91;B]]", ["A"]],
    ["[[Category:A]] [[Image:A]] [[:Media:A]] [[:Special:A]] [[ :category:a]] [[:image:a]]", ["Category:A", "File:A"]],
    ["[[/A]] [[../A]]", ["/A"]],
  ])("in %j are %j", (text, links) => expect(found(text)).toEqual(links));

  test.each(HIDING)("are hidden by <%s>, in any case and with attributes", (tag) => {
    expect(found(`<${tag.toUpperCase()} a="b">[[A]]</${tag} >[[B]]<${tag} />[[C]]</${tag}>`)).toEqual(["B", "C"]);
  });

  test.each(APART)("are read inside <%s>, and what is left open ends with it", (tag) => {
    expect(found(`<${tag}>[[A]] [[B|x <!-- [[C]]</${tag}>]] [[D]]`)).toEqual(["A", "D"]);
  });

  test("reach subpages only where a namespace has them", () => {
    const text = "[[/R]] [[/R/]] [[../]] [[../R#x]] [[../../R]]";
    expect(found(text, { title: "Help:P/Q" })).toEqual(["Help:P/Q/R", "Help:P/Q/R", "Help:P", "Help:P/R"]);
    expect(found(text, { title: "Category:P/Q" })).toEqual(["/R", "/R/"]);
  });

  test("are read in code, which no text makes a redirect, and in no other model", () => {
    expect(found("#REDIRECT [[A]]", { model: "code" })).toEqual(["A"]);
    expect(found("#REDIRECT [[A]]", { model: "other" })).toEqual([]);
  });
});

describe("a redirect", () => {
  test.each([
    ["\n #redirect \n: [[a#b|c]] [[D]]", "→ A"],
    ["#REDIRECT[[Category:A]]", "→ Category:A"],
    ["#REDIRECT [[Caf%C3%A9]]", "→ Café"],
    ["#REDIRECT [[A{]] [[B]]", ["B"]],
    ["#REDIRECT to [[A]]", ["A"]],
    ["<!---->#REDIRECT [[A]]", ["A"]],
    ["#[[A]]", ["A"]],
    ["#WEITERLEITUNG [[A]]", ["A"]],
  ])("is told from %j, which gives %j", (text, result) => expect(found(text)).toEqual(result));

  test.each([
    ["de", "#Weiterleitung"],
    ["de-formal", "#REDIRECT"],
    ["fr", "#REDIRECTION"],
    ["es", "#redirección"],
    ["it", "#RINVIA"],
    ["nl", "#DOORVERWIJZING"],
    ["no", "#OMDIRIGERING"],
    ["ru", "#ПЕРЕНАПРАВЛЕНИЕ"],
    ["ja", "＃転送"],
    ["zh", "#重定向"],
  ])("in %s may start with %s", (language, word) => expect(found(`${word} [[A]]`, { language })).toBe("→ A"));

  test("goes where the export says, whatever the text", () => {
    expect(found("#REDIRECT [[A]]", { redirect: "B & C" })).toBe("→ B & C");
  });

  test("that the export states without a target takes the first link, or goes nowhere", () => {
    expect(found("#UNKNOWN [[a]] [[B]]", { redirect: "" })).toBe("→ A");
    expect(found("#UNKNOWN [[{]] [[B]]", { redirect: "" })).toBe("→ null");
    expect(found("", { redirect: "" })).toBe("→ null");
  });
});

/** The rules as they are written, with no thought of speed. */
function plainTargets(text) {
  const names = [...HIDING, ...APART, "includeonly", "/?noinclude", "/?onlyinclude"].join("|");
  const opening = new RegExp(`<!--[^]*?(?:-->|$)|<(${names})(?=\\s|/?>)[^>]*>`, "i");
  const list = [];
  let [visible, rest] = ["", text];
  for (let tag = opening.exec(rest); tag; tag = opening.exec(rest)) {
    visible += rest.slice(0, tag.index);
    rest = rest.slice(tag.index + tag[0].length);
    const name = tag[1]?.toLowerCase();
    if (!name || name.endsWith("include")) continue;
    const closing = new RegExp(`</${name}\\s*>${name === "includeonly" ? "|$" : ""}`, "i").exec(rest);
    if (!tag[0].endsWith("/>")) {
      if (!closing) {
        visible += tag[0];
        continue;
      }
      if (APART.includes(name)) list.push(...plainTargets(rest.slice(0, closing.index)));
      rest = rest.slice(closing.index + closing[0].length);
    }
    if (name !== "includeonly") visible += "\x7f";
  }
  const pieces = (visible + rest).split("[[").slice(1);
  const links = pieces.map((piece) => /^([^[\]{}<>|\p{Cc}]*)(?:\|.+?)?\]\]/su.exec(piece));
  return [...list, ...links.filter(Boolean).map((link) => link[1])];
}

describe("the scanner", () => {
  const tags = ["ref", "REF", "poem", "references", "nowiki", "ce", "includeonly", "noinclude", "b"];
  const markup = fc.oneof(
    fc.constantFrom("[[", "[[", "]]", "]]", "[[A]]", "|", "a", "é", "東", "sixteen bytes or more"),
    fc.constantFrom(..."[]{}<>/-& \n\"'", "<!--", "-->", "&amp;", "😀"),
    fc.constantFrom(...tags.flatMap((tag) => [`<${tag}>`, `</${tag}>`, `<${tag}/>`, `<${tag} `, `</${tag} >`])),
  );
  const texts = fc.array(markup, { maxLength: 60, size: "max" }).map((parts) => parts.join(""));

  test("finds what a plain reading of the rules finds, however the XML is escaped", () => {
    const writers = [
      escaped,
      (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll("'", "&apos;"),
      (text) => text.replace(/[^a-z]/gu, (character) => `&#${character.codePointAt(0)};`),
      (text) => text.replace(/[^A-Z]/gu, (character) => `&#x${character.codePointAt(0).toString(16)};`),
    ];
    const agrees = (text, write) => void expect(targets(write(text))).toEqual(plainTargets(text));
    fc.assert(fc.property(texts, fc.constantFrom(...writers), agrees), fuzzing(6000));
  });

  test("leaves an unknown or broken escape as it is", () => {
    expect(targets("[[&x; &#; &#x110000; &lt &]]")).toEqual(["&x; &#; &#x110000; &lt &"]);
  });

  // Quadratic time would take many minutes here.
  test.each([
    "[[",
    "[[A|",
    "<!-- ",
    "<nowiki>",
    "<ref>",
    "<ref ",
    "<ref><poem><gallery><references>",
    "<pre></pre ",
    "&#0",
    "\u0301\u0316",
    " ",
    "../",
  ])("gets through megabytes of %j", (unit) => {
    const run = unit.repeat(stressSize(2 ** 21) / unit.length);
    expect(found(`[[A]] [[${run}{]] [[x${run}x]] --></ref>`, { title: "Talk:P" })).toContain("A");
    expect(found(`#REDIRECT ${run}`)).toEqual([]);
  });
});
