import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { fillSections } from "../scripts/docs.ts";
import { definition } from "../statemachine/definition.ts";

const read = (path) => readFileSync(path, "utf8");

test("the diagram has every state", () => {
  for (const name of Object.keys(definition(String).States)) expect(read("docs/architecture.md")).toContain(`"${name}`);
});

const pages = ["README.md", ...readdirSync("docs").map((name) => `docs/${name}`)].filter((path) =>
  path.endsWith(".md"),
);

test.each(pages)("the generated sections of %s are what `npm run docs` makes of the source", (page) => {
  expect(read(page)).toBe(fillSections(page, read(page)));
});

describe("filling a page's generated sections", () => {
  const sections = [
    { page: "a.md", name: "one", generate: () => "$1 a month\n" },
    { page: "a.md", name: "two", generate: () => "second" },
    { page: "b.md", name: "three", generate: () => "elsewhere" },
  ];
  const marked = (name, body = "") => `<!-- generated: ${name} -->\n${body}<!-- end generated -->\n`;
  const fill = (text) => fillSections("a.md", text, sections);

  test("replaces what lies between the markers, and keeps the text around them", () => {
    expect(fill(`Before\n${marked("one", "stale\n")}Between\n${marked("two")}After\n`)).toBe(
      `Before\n${marked("one", "\n$1 a month\n\n")}Between\n${marked("two", "\nsecond\n\n")}After\n`,
    );
  });

  test.each([
    ["a section that the page lacks", marked("one"), 'lacks the markers of the section "two"'],
    ["an unlisted section", marked("one") + marked("two") + marked("three"), 'marks the section "three"'],
    ["a missing end marker", `<!-- generated: one -->\nProse\n${marked("two")}`, 'end marker of the section "one"'],
  ])("refuses %s", (_, text, message) => {
    expect(() => fill(text)).toThrow(message);
  });
});

test.each(pages)("each link in %s leads to a file, and to a heading in it", (page) => {
  const prose = read(page).replace(/```.*?```|`[^`\n]*`|^ {4}.*?$/gms, "");
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .trim()
      .replaceAll(" ", "-");
  const broken = [...prose.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(([, file, anchor]) => {
    const path = file ? join(dirname(page), file) : page;
    return (
      !existsSync(path) ||
      (anchor &&
        !read(path)
          .match(/^#+ .*/gm)
          .map(anchorOf)
          .includes(anchor))
    );
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the README lists every page of the manual", () => {
  const manual = pages.slice(1);
  for (const page of manual) expect(read("README.md")).toContain(`](${page})`);
});

test("the README links only to files that are in the package", () => {
  const files = [...read("README.md").matchAll(/\]\((?!https?:|#)([^)#]*)/g)].map(([, file]) => file);
  expect(files).toContain("LICENSE");
  expect(files.filter((file) => !/^(docs\/|examples\/|LICENSE$)/.test(file))).toEqual([]);
});
