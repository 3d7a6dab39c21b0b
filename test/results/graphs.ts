// Small random inputs in every mode, for the tests of this folder.
import fc from "fast-check";
import { exportOf } from "../pipeline/reference.ts";
import { caseCount } from "../test-size.ts";

const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const title = fc.nat(9).map((page) => `P${page}`);
/** Some pages always survive pruning, and P0 can always be teleported to. */
const CYCLE = [
  ["P0", "P1", 1],
  ["P1", "P0", 2],
];

const table = fc
  .record({
    links: fc.array(fc.tuple(title, title, fc.constantFrom(0, 0.5, 1, 3)), { maxLength: 25, size: "max" }),
    columns: maybe(fc.constant("1,2,3")),
    duplicates: maybe(fc.constant("count")),
    selfLinks: maybe(fc.constant("drop")),
  })
  .map(({ links, ...built }) => ({
    text: [...CYCLE, ...links].map((link) => `${link.join("\t")}\n`).join(""),
    built,
    read: { format: "edges", header: "no" },
  }));

const record = fc.record({
  title: fc.integer({ min: 2, max: 8 }).map((page) => `P${page}`),
  time: fc.constant(1),
  redirect: fc.oneof(fc.constant(undefined), fc.constant(undefined), title),
  links: fc.array(title, { maxLength: 4 }),
});

const wiki = fc
  .record({
    records: fc.uniqueArray(record, { selector: (page) => page.title, minLength: 3 }),
    missing: maybe(fc.constant("keep")),
    redirects: maybe(fc.constant("keep")),
    duplicates: maybe(fc.constant("count")),
    selfLinks: maybe(fc.constant("keep")),
  })
  .map(({ records, ...built }) => ({
    text: exportOf([...CYCLE.map(([from, to]) => ({ title: from, time: 1, links: [to, "P2", "P9"] })), ...records]),
    built,
    read: {},
  }));

/** An input's `text`, the options that are `built` into its graph, and those that it is `read` with. */
export const inputs = fc.oneof(table, wiki);

/** The options that a stored graph leaves open. */
export function rankings(stop) {
  return fc
    .record({
      damping: maybe(fc.constantFrom(0.3, 0.5)),
      dangling: maybe(fc.constantFrom("ignore", "prune", "backlink")),
      scale: maybe(fc.constant("pages")),
      reverse: maybe(fc.constant(true)),
      from: maybe(fc.constantFrom(["P0"], ["P0", "P1"])),
      shards: fc.constantFrom(1, 1, 2, 3),
      stop,
    })
    .map(({ stop, ...options }) => ({ ...options, ...stop }));
}

export function runs(usual) {
  return { seed: 7, numRuns: caseCount(usual), endOnFailure: true };
}
