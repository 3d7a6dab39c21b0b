import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fileWith, rankInProcess } from "../../pipeline/in-process.ts";
import { distance, referenceGraph, referenceScores } from "../../pipeline/reference.ts";
import { caseCount } from "../../test-size.ts";
import { fittedTo, graphs, TEXT_FORMATS } from "./random-graphs.ts";
import { readGraph } from "./read-graph.ts";
import { oneWayLinks, WRITERS } from "./writers.ts";

const SEED = 1313;

/** Returns the graph that a reader should find, by the names that the format gives its pages. */
function expectedOf({ nameOf = (label) => label, lacks = [] }, graph, weighted) {
  const names = graph.labels.map(nameOf);
  const links = oneWayLinks(graph).map(([from, to, weight]) => [names[from], names[to], weighted ? weight : 1]);
  const pages = lacks.includes("lone pages") ? new Set(links.flatMap((link) => link.slice(0, 2))) : names;
  return referenceGraph(pages, links, {});
}

test.each(Object.keys(WRITERS))("a random graph in %s gets the reference's ranks", async (name) => {
  const writer = WRITERS[name];
  const property = fc.asyncProperty(graphs, fc.boolean(), async (random, wantsWeights) => {
    const graph = fittedTo(writer, random);
    const weighted = wantsWeights && !writer.lacks?.includes("weights");
    const file = fileWith(writer.write(graph), `input.${writer.extension}`);
    const options = { tolerance: 1e-10, export: ["links"], ...(weighted && { weights: "weight" }) };
    const ranked = await rankInProcess(file, options);
    const expected = expectedOf(writer, graph, weighted);
    expect([...ranked.scores.keys()].sort()).toEqual(expected.pages.toSorted());
    expect(ranked.links).toEqual(expected.rows);
    expect(distance(ranked.scores, referenceScores(expected, {}).scores)).toBeLessThan(1e-9);
  });
  await fc.assert(property, { seed: SEED, numRuns: caseCount(8, 2) });
});

describe("a file that is cut off", () => {
  const samples = (name, count) =>
    fc.sample(graphs, { seed: SEED, numRuns: count }).map((graph) => {
      const writer = WRITERS[name];
      return Buffer.from(writer.write(fittedTo(writer, graph)));
    });

  /** Counts cannot show a cut within the last row, which may leave a shorter number. */
  function lastCutThatShows(name, bytes) {
    if (!TEXT_FORMATS.includes(name) && WRITERS[name].ending === "mark") return bytes.length - 1;
    const text = bytes.toString("latin1").trimEnd();
    return WRITERS[name].ending === "mark" ? text.length - 1 : text.lastIndexOf("\n") + 1;
  }

  const canTell = Object.keys(WRITERS).filter((name) => WRITERS[name].ending);

  test.each(canTell.filter((name) => TEXT_FORMATS.includes(name)))("at any byte of %s is refused", async (name) => {
    const [format] = name.split(" ");
    for (const bytes of samples(name, caseCount(2, 1))) {
      for (let end = 1; end <= lastCutThatShows(name, bytes); end++) {
        const cut = bytes.subarray(0, end);
        expect(await readGraph(cut, { format }), String(cut)).toHaveProperty("refusal");
      }
    }
  });

  test.each(canTell)("near the end of %s is refused without --format too", async (name) => {
    const [bytes] = samples(name, 1);
    const last = lastCutThatShows(name, bytes);
    const ends = fc.sample(fc.integer({ min: Math.ceil(0.7 * last), max: last }), {
      seed: SEED,
      numRuns: caseCount(6),
    });
    for (const end of ends) {
      const file = fileWith(bytes.subarray(0, end), `input.${WRITERS[name].extension}`);
      await expect(rankInProcess(file), `cut at ${end}`).rejects.toMatchObject({ name: "BadInput" });
    }
  });
});
