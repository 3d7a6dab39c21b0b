// Following redirects partition by partition, against `RedirectResolver` with all titles in memory.
import fc from "fast-check";
import { expect, test } from "vitest";
import { upTo } from "../../functions/base/arrays.ts";
import { ID_MASK, IGNORE_LINKS } from "../../functions/graph/page-numbers.ts";
import { followChains, resolvePartition } from "../../functions/titles/chains.ts";
import { startsOf } from "../../functions/titles/global-ids.ts";
import { hopTableOf, itemsOf } from "../../functions/titles/hop-table.ts";
import { FOREIGN, KEY, PAGE, POINTER, REDIRECT, UNCOUNTED } from "../../functions/titles/marks.ts";
import { applyPointers } from "../../functions/titles/partition-pointers.ts";
import { forEachPair, NONE, Pointers } from "../../functions/titles/pointers.ts";
import { RedirectResolver } from "../../functions/titles/redirect-resolver.ts";
import { scatterPointers } from "../../functions/titles/scattered-pointers.ts";
import { caseCount } from "../test-size.ts";

function inMemory({ marks, splits, scripts, options }) {
  const pointers = new Pointers(Uint8Array.from(marks));
  for (const pointer of splits.flat()) pointers.add(...pointer);
  pointers.applyDeferred();
  const forLinksOnly = pointers.addOtherScripts(Uint32Array.from(scripts.flat()));
  const resolver = new RedirectResolver(pointers.marks, options);
  for (const [id, to] of pointers.next.entries()) if (to !== NONE) resolver.addRedirect(id, to);
  const wanted = marks.map(() => 0);
  for (const id of options.keepMissing ? [] : marks.keys()) {
    if (resolver.findMissingTarget(id) >= 0) wanted[resolver.findMissingTarget(id)] += id;
  }
  const { pageOrDrop, redirectLinks } = resolver.resolve();
  forEachPair(forLinksOnly, (missing, page) => {
    pageOrDrop[missing] = pageOrDrop[page] | IGNORE_LINKS;
  });
  const items = marks.flatMap((_, id) => (resolver.isPage(id) ? 0 : []));
  for (const [kind, id, item] of splits.flat())
    if (kind === POINTER.item && pageOrDrop[id] < items.length) items[pageOrDrop[id]] = item;
  return { pageOrDrop: [...pageOrDrop], links: [...redirectLinks.pairs], items, wanted };
}

/** Does what the steps from `scatter` to `number` do. Each title has as many mentions as its id. */
async function divided({ marks, splits, scripts, options }, idStarts) {
  const globalIds = Uint32Array.from(marks.keys());
  const scattered = splits.map((split) => scatterPointers(Uint32Array.from(split.flat()), globalIds, idStarts));
  const partitions = upTo(idStarts.length - 1);
  const inPartition = (array, partition) => array.slice(idStarts[partition], idStarts[partition + 1]);
  const found = { pageOrDrop: [], links: [], items: [], wanted: marks.map(() => 0) };
  const own = [];
  for (const partition of partitions) {
    const isOwn = ([id]) => id >= idStarts[partition] && id < idStarts[partition + 1];
    const source = {
      idStarts,
      kinds: scattered.reduce((all, { kinds }) => all | kinds, 0),
      own: scattered.map(({ byPartition }) => byPartition[partition]),
      all: () => scattered.flatMap(({ byPartition, keyed }) => [...byPartition, keyed]),
      marksOf: async (other) => Uint8Array.from(inPartition(marks, other)),
      otherScripts: Uint32Array.from(scripts.filter(isOwn).flat()),
    };
    const applied = await applyPointers(source, partition);
    own.push(hopTableOf(applied, options));
    found.items.push(...itemsOf(applied, own[partition]));
  }
  const pageStarts = startsOf(own.map(({ pages }) => pages));
  const tables = { idStarts, pageStarts, read: async (partition) => own[partition].hops };
  for (const partition of partitions) {
    const mentions = inPartition(globalIds, partition);
    const { pageOrDrop, wanted } = await resolvePartition(tables, partition, { ...own[partition], mentions });
    found.pageOrDrop.push(...pageOrDrop);
    for (const [index, id] of wanted.ids.entries()) found.wanted[id] += wanted.mentions[index];
    for (const [at, value] of own[partition].keptRedirects.entries()) {
      if (at % 2 === 0) found.links.push(pageStarts[partition] + value);
      else found.links.push((await followChains(tables, Uint32Array.of(value)))[0] & ID_MASK);
    }
  }
  return found;
}

const TITLES = 24;
const id = fc.nat(TITLES - 1);
const TITLE_MARKS = [0, 0, PAGE, PAGE, PAGE | REDIRECT, PAGE | REDIRECT, FOREIGN, UNCOUNTED];
const ID_KEY = KEY | PAGE | REDIRECT;
const ALL_MARKS = [...TITLE_MARKS, UNCOUNTED | PAGE | REDIRECT, FOREIGN | PAGE, KEY, KEY, ID_KEY];

/** The kinds of pointer that occur together, as in XML, in SQL, and in HTML. */
const FAMILIES = [
  { kinds: ["redirect", "fallback"], hasScripts: true },
  { kinds: ["alias", "keyedRedirect", "item"], aliasesOnlyKeys: true },
  { kinds: ["redirect", "alias", "guess", "fallback", "pageId"] },
];

/** Says whether a reader could give this pointer between titles with these marks. */
function isPossible(kind, from, to, { aliasesOnlyKeys }) {
  if (kind === POINTER.redirect) return from & REDIRECT;
  if (kind === POINTER.pageId) return from & PAGE && !(from & KEY) && to === ID_KEY;
  return kind !== POINTER.alias || !aliasesOnlyKeys || (from & KEY && !(to & KEY));
}

test.each(FAMILIES)("with the pointers $kinds, the partitions find the same pages, links and items", async (family) => {
  const pointer = fc.tuple(fc.constantFrom(...family.kinds.map((name) => POINTER[name])), id, id);
  const input = fc.record({
    marks: fc.array(fc.constantFrom(...ALL_MARKS), { minLength: TITLES, maxLength: TITLES }),
    splits: fc.array(fc.array(pointer, { maxLength: 60, size: "max" }), { minLength: 1, maxLength: 3 }),
    scripts: fc.uniqueArray(fc.tuple(id, id), { selector: ([missing]) => missing, maxLength: 20, size: "max" }),
    options: fc.record({ keepMissing: fc.boolean(), keepRedirects: fc.boolean() }),
  });
  const property = fc.asyncProperty(input, fc.array(id, { maxLength: 6 }), async (drawn, bounds) => {
    const { marks } = drawn;
    const possible = {
      ...drawn,
      splits: drawn.splits.map((all) => all.filter(([kind, a, b]) => isPossible(kind, marks[a], marks[b], family))),
      scripts: drawn.scripts.filter(([a, b]) => family.hasScripts && !(marks[a] & PAGE) && marks[b] & PAGE),
    };
    expect(await divided(possible, [0, ...bounds.sort((a, b) => a - b), TITLES])).toEqual(inMemory(possible));
  });
  await fc.assert(property, { seed: 20261224, numRuns: caseCount(2000) });
});

test.each([
  ["a page", PAGE],
  ["a missing title", 0],
  ["its own start", PAGE | REDIRECT],
])("a chain of 20,000 redirects across all partitions may end at %s", async (_, last) => {
  const length = 20_000;
  // 7919 has no factor in common with the length, so its multiples visit every title.
  const at = (hop) => (hop * 7919) % length;
  const marks = upTo(length).map((title) => (title === at(length - 1) ? last : PAGE | REDIRECT));
  const chain = upTo(last & REDIRECT ? length : length - 1).map((hop) => [POINTER.redirect, at(hop), at(hop + 1)]);
  const input = { marks, splits: [chain], scripts: [], options: { keepMissing: false, keepRedirects: false } };
  expect(await divided(input, [0, 10, 5000, 12_000, length])).toEqual(inMemory(input));
});
