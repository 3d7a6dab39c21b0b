import fc from "fast-check";
import { expect, test } from "vitest";
import { fileWith, rankInProcess } from "../../pipeline/in-process.ts";
import { caseCount } from "../../test-size.ts";
import { fittedTo, graphs, TEXT_FORMATS } from "./random-graphs.ts";
import { readGraph } from "./read-graph.ts";
import { WRITERS } from "./writers.ts";

const SEED = 1314;

/** Bytes that mean something in one of the formats, and some that are not UTF-8. */
const INSERTS = [
  ...`"'\\<>[]{}(),;:=#%*&/+-. \t\r\n\x000\xe9\xc3\xff`,
  ...[
    "\r\n",
    "->",
    "/*",
    "<!--",
    "<![CDATA[",
    "&#0;",
    "\\u",
    "null",
    "1e999",
    "subgraph ",
    "*Matrix\n",
    "\n#\n",
    "<<(",
  ],
];

/** Each edit replaces up to a few bytes with an insert, or with a copy of another part of the file. */
const edits = fc.array(
  fc.record({ at: fc.nat(), removed: fc.nat(12), insert: fc.oneof(fc.constantFrom("", ...INSERTS), fc.nat()) }),
  { maxLength: 3 },
);

function mutated(content, changes) {
  let text = Buffer.from(content).toString("latin1");
  for (const { at, removed, insert } of changes) {
    const start = at % (text.length + 1);
    const added = typeof insert === "string" ? insert : text.slice(insert % text.length).slice(0, 20);
    text = text.slice(0, start) + added + text.slice(start + Math.max(0, removed - 6));
  }
  return Buffer.from(text, "latin1");
}

test.each(TEXT_FORMATS)("a mutated file in %s is read or refused, and alike in chunks of any size", async (name) => {
  const writer = WRITERS[name];
  const options = fc.record(
    { format: fc.constant(name.split(" ")[0]), weights: fc.constant("weight") },
    { requiredKeys: [] },
  );
  const property = fc.asyncProperty(
    graphs,
    edits,
    options,
    fc.integer({ min: 1, max: 40 }),
    async (graph, changes, given, chunk) => {
      const bytes = mutated(writer.write(fittedTo(writer, graph)), changes);
      const file = `input.${writer.extension}`;
      const whole = await readGraph(bytes, given, { name: file });
      const inChunks = await readGraph(bytes, given, { name: file, chunk });
      // Of two faults that lie close together, either may be found first.
      if (whole.refusal) expect(inChunks.refusal).toMatch(/^input\.\w+ .*\n./);
      else expect({ ...inChunks, notes: inChunks.notes?.sort() }).toEqual({ ...whole, notes: whole.notes.sort() });
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: caseCount(120) });
});

test.each(["parquet", "xlsx"])("a mutated file in %s is ranked or refused", async (name) => {
  const writer = WRITERS[name];
  const flips = fc.array(fc.tuple(fc.nat(), fc.integer({ min: 1, max: 255 })), { minLength: 1, maxLength: 2 });
  const property = fc.asyncProperty(graphs, flips, async (graph, changes) => {
    const bytes = writer.write(fittedTo(writer, graph));
    for (const [at, bits] of changes) bytes[at % bytes.length] ^= bits;
    const outcome = await rankInProcess(fileWith(bytes)).then(
      () => "ranked",
      (error) => (error.name === "BadInput" ? "refused" : error),
    );
    expect(["ranked", "refused"]).toContain(outcome);
  });
  await fc.assert(property, { seed: SEED, numRuns: caseCount(30) });
});
