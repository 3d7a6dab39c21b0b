// Exports in any of the spellings that XML allows, against what htmlparser2 finds in them.
import fc from "fast-check";
import { DomUtils, parseDocument } from "htmlparser2";
import { expect, test } from "vitest";
import { format } from "../../functions/formats/xml.ts";
import { escaped, fuzzing, read } from "../wiki/recording.ts";

const TITLES = ["A", "B & C", "D's", 'E"', "É", "東"];
const title = fc.constantFrom(...TITLES);
const blank = fc.constantFrom("", "", " ", "\n  ", "\r\n\t");
const aside = fc.oneof(blank, blank, fc.constantFrom("<!-- <page><title>X</title></page> -->", "<?note <page> ?>"));
const joined = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part))).map((all) => all.join(""));
const several = (part, maxLength) => fc.array(joined(aside, part), { maxLength }).map((all) => all.join(""));

const SPELLINGS = [
  escaped,
  (text) => `<![CDATA[${text.replaceAll("]]>", "]]]]><![CDATA[>")}]]>`,
  (text) => [...text].map((letter) => `&#${letter.codePointAt(0)};`).join(""),
  (text) => [...text].map((letter) => `&#x${letter.codePointAt(0).toString(16)};`).join("<!---->"),
];
const spelt = (text) => fc.tuple(text, fc.constantFrom(...SPELLINGS)).map(([plain, spell]) => spell(plain));

const attributes = fc.constantFrom("", "", ' xml:space="preserve"', ` a='>' b = "/>'"`);
const element = (name, inner) =>
  fc
    .tuple(attributes, blank, inner, fc.boolean())
    .map(([more, space, content, short]) =>
      content === "" && short ? `<${name}${more}${space}/>` : `<${name}${more}${space}>${content}</${name}${space}>`,
    );

const link = title.map((target) => `[[${target}]]`);
const wikitext = fc.array(spelt(fc.oneof(link, link, fc.constantFrom("<page>", "</text>", "\n", "x"))), {
  maxLength: 4,
});
const revision = element(
  "revision",
  joined(
    element("id", spelt(fc.nat(20).map(String))),
    element("timestamp", spelt(fc.constantFrom("2020-01-01T00:00:00Z", "2021-01-01T00:00:00Z"))),
    several(fc.oneof(element("contributor", element("id", fc.constant("99"))), element("comment", spelt(link))), 2),
    element(
      "text",
      wikitext.map((parts) => parts.join("")),
    ),
  ),
);
const redirect = fc.oneof(
  blank,
  blank,
  title.map((target) => `<redirect title="${escaped(target)}" />`),
);
const page = (name) =>
  element("page", joined(aside, element("title", spelt(fc.constant(name))), redirect, several(revision, 3)));
const dump = fc
  .shuffledSubarray(TITLES)
  .chain((names) => joined("<mediawiki>", ...names.flatMap((name) => [aside, page(name)]), "</mediawiki>"));

function reference(xml) {
  const within = (parent, name) => parent.children.filter((child) => child.name === name);
  const field = (parent, name) => DomUtils.textContent(within(parent, name));
  const age = (revision) => field(revision, "timestamp") + field(revision, "id").padStart(2);
  const entry = (page) => {
    const newest = within(page, "revision")
      .sort((a, b) => Number(age(a) > age(b)) - Number(age(a) < age(b)))
      .at(-1);
    const links = [...(newest ? field(newest, "text") : "").matchAll(/\[\[(.*?)\]\]/g)].map(([, target]) => target);
    const [redirect] = within(page, "redirect");
    return [field(page, "title"), redirect ? `→ ${redirect.attribs.title}` : links];
  };
  return Object.fromEntries(within(parseDocument(xml, { xmlMode: true }).children[0], "page").map(entry));
}

/** The order of a page's links has no meaning, and the scanner reports the plain ones first. */
function withSortedLinks(summary) {
  const entry = ([title, links]) => [title, Array.isArray(links) ? links.toSorted() : links];
  return Object.fromEntries(Object.entries(summary).map(entry));
}

test("an export gives the pages and links that htmlparser2 finds, however it is spelt and cut", async () => {
  const agrees = async (xml, split, piece) => {
    const { summary, damage } = await read(format, xml, { split, piece });
    expect([withSortedLinks(summary), damage]).toEqual([withSortedLinks(reference(xml)), []]);
  };
  const size = fc.integer({ min: 20, max: 3000 });
  await fc.assert(fc.asyncProperty(dump, size, size, agrees), fuzzing(200));
});
