// Expansion as a part of a run: how pages are found across splits and files, and what the run says about it.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { runStep } from "../../functions/steps/run.ts";
import { escaped } from "../limits/capped.ts";
import { CAPACITY, fileWith, rankInProcess } from "../pipeline/in-process.ts";

const EXPAND = { templates: "expand", export: ["links"] };

function page(title, text, { time = "2020-01-01T00:00:00Z", id = 1, extra = "" } = {}) {
  const revision = `<revision><id>${id}</id><timestamp>${time}</timestamp><text>${escaped(text)}</text></revision>`;
  return `<page><title>${title}</title>${extra}${revision}</page>\n`;
}

const dump = (...pages) => `<mediawiki xml:lang="en">\n${pages.flat().join("")}</mediawiki>\n`;
let seed = 0;
const noise = (bytes) =>
  createHash("shake128", { outputLength: bytes / 2 })
    .update(String(seed++))
    .digest("hex");
const padding = (count, bytes = 400) => Array.from({ length: count }, () => page(`Help:${noise(16)}`, noise(bytes)));
const rank = (content, options, seams) => rankInProcess(fileWith(content), { ...EXPAND, ...options }, seams);

/** Each article transcludes the next one, a template and a page of another namespace, all of which come after it. */
function ring(count) {
  const numbers = Array.from({ length: count }, (_, i) => i);
  const next = (i, step) => (i + step) % count;
  const content = dump(
    numbers.map((i) =>
      page(
        `A${i}`,
        `<onlyinclude>[[A${next(i, 1)}]]</onlyinclude>{{:A${next(i, 1)}}}{{T${(37 * i) % count}}}{{User:U${i}}}${noise(2000)}`,
      ),
    ),
    numbers.map((i) => page(`Template:T${(37 * i) % count}`, `[[A${next(i, 3)}]]${noise(30_000)}`)).sort(),
    numbers.map((i) => page(`User:U${i}`, `[[A${next(i, 4)}]]${noise(2000)}`)),
  );
  return { content, links: numbers.flatMap((i) => [1, 2, 3, 4].map((step) => `A${i}\tA${next(i, step)}`)).sort() };
}

const RING = ring(150);
const bzip2 = (text) => execFileSync("lbzip2", ["-1"], { input: text, maxBuffer: 2 ** 26 });

test.each([
  ["plain", (text) => text, "300k"],
  ["bz2", bzip2, "200k"],
  ["multistream", (text) => Buffer.concat(text.match(/.{1,150001}/gs).map((part) => bzip2(part))), "100k"],
  ["UTF-8 with a byte order mark", (text) => `\ufeff${text}`, undefined],
  ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le"), "300k"],
  ["gzip", (text) => gzipSync(text, { level: 1 }), undefined],
])("any page of a %s dump can be transcluded from any split", async (_, pack, splitSize) => {
  const { links, summary } = await rank(pack(RING.content), { splitSize });
  expect(links).toEqual(RING.links);
  expect(summary.templates).toEqual({
    calls: 450,
    missingCalls: 0,
    luaCalls: 0,
    pagesAtLimit: 0,
    unknownFunctions: [],
  });
  expect(summary.notes.filter((note) => !note.includes("is read as utf-16"))).toEqual([]);
});

test.each([
  ["plain", (text) => Buffer.from(text)],
  ["bz2", bzip2],
])("with --allow-partial, the pages beside the damage in a %s dump are transcluded", async (_, pack) => {
  const whole = pack(RING.content);
  const content = whole.subarray(0, -30_000);
  for (const share of [0.03, 0.5, 0.97])
    content.fill(0, Math.floor(share * whole.length), Math.floor(share * whole.length) + 3000);
  const [one, many] = [
    await rank(content, { allowPartial: true }),
    await rank(content, { allowPartial: true, splitSize: "20k" }),
  ];
  expect(one.links.length).toBeGreaterThan(200);
  expect(RING.links).toEqual(expect.arrayContaining(one.links));
  expect([many.links, many.summary.templates]).toEqual([one.links, one.summary.templates]);
});

test("the ranks are the same bytes when the templates do not fit in memory, and when no task finds them warm", async () => {
  const options = { splitSize: "300k", shards: 1 };
  const roomy = await rank(RING.content, options);
  async function cold(message, context) {
    if (message.step !== "parse") return runStep(message, context);
    // A task of another step drops what the thread has kept.
    await runStep({ ...message, step: "collect" }, context);
    return runStep(message, { ...context, capacity: { ...CAPACITY, memory: 2 ** 20 } });
  }
  const tight = await rank(RING.content, options, { call: cold });
  const read = ({ summary }) => summary.stages.find(({ name }) => name === "parse").bytesRead;
  expect(read(tight)).toBeGreaterThan(read(roomy));
  expect(tight.text).toBe(roomy.text);
});

test("a run does not take the templates that the run before it has left in memory", async () => {
  const wiki = (target) => dump(page("A", "{{T}}"), page("B", ""), page("C", ""), page("Template:T", `[[${target}]]`));
  expect((await rank(wiki("B"))).links).toEqual(["A\tB"]);
  expect((await rank(wiki("C"))).links).toEqual(["A\tC"]);
});

test.each(["Template:T", "Help:T"])("the newest revision of %s counts, in whichever split it is", async (title) => {
  const old = (id) => page(title, "[[Old]]", { time: "2019-01-01T00:00:00Z", id });
  const pages = [old(9), page(title, "[[Old]]", { id: 2 }), page(title, "[[New]]", { id: 3 }), old(8)];
  const articles = [page("A", `{{${title}}}`), page("Old", ""), page("New", "")];
  for (const gap of [0, 10]) {
    const content = dump(articles, ...pages.map((one) => [one, ...padding(gap)]));
    expect((await rank(content, { splitSize: "1k" })).links).toEqual(["A\tNew"]);
  }
});

test("templates are found in another file of the dump, and through redirects that are stated or only written", async () => {
  const articles = dump(page("A", "{{Stated}}{{Written}}{{Old name}}"), page("B", ""), page("C", ""), page("D", ""));
  const templates = dump(
    page("Template:Stated", "[[D]]", { extra: '<redirect title="Template:B" />' }),
    page("Template:Written", "#redirect [[template:c]]"),
    page("Template:B", "[[B]]"),
    page("Template:C", "[[C]]"),
    page("Template:Old_name", "[[D]]"),
  );
  const { links } = await rankInProcess([fileWith(articles), fileWith(templates)], EXPAND);
  expect(links).toEqual(["A\tB", "A\tC", "A\tD"]);
});

test.each([
  ["sr", "Кутија", "Kutija"],
  ["zh", "物理学", "物理學"],
])("in %s, a template and #ifexist find a title in the other script", async (language, title, written) => {
  const text = `{{${written}}} {{#ifexist:Template:${written}|[[C]]}}`;
  const content = dump(page("A", text), page("B", ""), page("C", ""), page(`Template:${title}`, "[[B]]"));
  expect((await rank(content.replace('"en"', `"${language}"`))).links).toEqual(["A\tB", "A\tC"]);
  expect((await rank(content)).links).toEqual([]);
});

test("a call in mixed scripts finds the same template, whichever others share its block", async () => {
  const [traditional, simplified] = [page("Template:數學", "[[C]]"), page("Template:数学", "[[B]]")];
  const articles = [page("A", "{{数學}}"), page("B", ""), page("C", "")];
  const content = dump(articles, traditional, padding(10), simplified).replace('"en"', '"zh"');
  for (const splitSize of [undefined, "1k"]) expect((await rank(content, { splitSize })).links).toEqual(["A\tB"]);
});

test("of a page that a history repeats, only the newest revision is expanded and counted", async () => {
  const old = (id) => page("A", "{{Deleted}}{{#invoke:M|f}}[[C]]", { id });
  const others = [page("B", ""), page("C", ""), page("Template:T", "[[B]]")];
  const content = dump(old(1), old(2), padding(10), page("A", "{{T}}", { id: 9 }), old(3), padding(10), old(4), others);
  for (const splitSize of [undefined, "1k"]) {
    const { links, summary } = await rank(content, { splitSize });
    expect([links, summary.notes]).toEqual([["A\tB"], []]);
    expect(summary.templates).toEqual({
      calls: 1,
      missingCalls: 0,
      luaCalls: 0,
      pagesAtLimit: 0,
      unknownFunctions: [],
    });
  }
});

test("a page that a comment only seems to hold is not collected, wherever a split starts", async () => {
  const decoy = `<!-- ${noise(1500)} ${page("Template:T", "[[C]]", { id: 7 })} ${noise(1500)} -->`;
  const content = dump(page("A", "{{T}}"), page("B", "", { extra: decoy }), page("C", ""), page("Template:T", "[[B]]"));
  expect((await rank(content, { splitSize: "1k" })).links).toEqual(["A\tB"]);
});

test("the present is the time of the dump's newest revision, and #ifexist asks the whole dump", async () => {
  const content = dump(
    page("A", "[[{{CURRENTYEAR}}]] {{#ifexist:Help:Far|[[B]]|[[C]]}}"),
    ["2020", "2023", "B", "C"].map((title) => page(title, "")),
    padding(10),
    page("Help:Far", "", { time: "2023-05-06T00:00:00Z" }),
  );
  expect((await rank(content, { splitSize: "1k" })).links).toEqual(["A\t2023", "A\tB"]);
});

test("a truncated dump is refused before any page is expanded, or ranked in part with --allow-partial", async () => {
  const whole = dump(page("A", "{{T}}"), page("B", ""), page("Template:T", "[[B]]"), padding(10));
  const cut = whole.slice(0, -300);
  const steps = new Set();
  const call = (message, context) => steps.add(message.step) && runStep(message, context);
  await expect(rank(cut, { splitSize: "1k" }, { call })).rejects.toThrow(/ends inside a page/);
  expect([...steps]).not.toContain("parse");
  const { links, summary } = await rank(cut, { splitSize: "1k", allowPartial: true });
  expect([links, summary.warnings.length]).toEqual([["A\tB"], 1]);
});

test("the summary counts missing templates, calls of Lua, unknown functions and pages at a limit", async () => {
  const doubling = Array.from({ length: 30 }, (_, i) => page(`Template:D${i}`, `{{D${i + 1}}}{{D${i + 1}}}`));
  const content = dump(
    page("A", "{{Absent}}{{#ArrayMap:a}}{{#invoke:M|f|[[B]]}}"),
    page("B", "{{D0}}[[A]]"),
    doubling,
    page("Template:D30", "x"),
  );
  const { links, summary } = await rank(content);
  expect(links).toEqual(["A\tB", "B\tA"]);
  expect(summary.templates).toMatchObject({ missingCalls: 1, luaCalls: 1, pagesAtLimit: 1 });
  expect(summary.notes).toEqual([
    "Lua does not run, so 1 call of its modules gave only the links in the arguments",
    'these parser functions are not known, and gave only the links in their arguments: "#arraymap"',
    "1 page reached a limit on expanding templates, and may lack some links",
  ]);
});

test.each([
  [[], /has no templates, so 2 calls gave no links/],
  [[page("Template:Other", "")], /has only some of its templates/],
])("a dump without its templates gets a warning", async (templates, warning) => {
  const { summary } = await rank(dump(page("A", "{{T}}{{U}}[[B]]"), page("B", ""), templates));
  expect(summary.notes.join()).toMatch(warning);
});

test("without the option, nothing is collected, and the links are those that are written", async () => {
  const content = dump(page("A", "{{T|[[C]]}}"), page("B", ""), page("C", ""), page("Template:T", "[[B]]"));
  for (const templates of [undefined, "ignore"]) {
    const { links, summary } = await rank(content, { templates });
    expect(links).toEqual(["A\tC"]);
    expect(summary.stages.map(({ name }) => name)).not.toContain("collect");
    expect(summary.templates).toBeUndefined();
  }
});

test("results that are ranked again keep their expanded links, and refuse the other choice", async () => {
  const first = await rank(dump(page("A", "{{T}}"), page("B", ""), page("Template:T", "[[B]]")));
  const { links, summary } = await rankInProcess(first.folder, { export: ["links"], damping: 0.5 });
  expect([links, summary.options.templates, summary.templates]).toEqual([["A\tB"], "expand", first.summary.templates]);
  await expect(rankInProcess(first.folder, { templates: "ignore" })).rejects.toThrow(/built with --templates expand/);
});

test("a format without templates refuses the option", async () => {
  await expect(rank("a\tb\n")).rejects.toThrow(/format edges, which has no templates to expand/);
});
