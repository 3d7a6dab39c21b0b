// Confirms a ranking of generated SQL dumps. It takes the graph from the generator's model, and shares no code with dumprank.
import { join } from "node:path";
import { readScores } from "./scores.ts";

const DAMPING = 0.85;
const TOLERANCE = 1e-6;
const NONE = -1;

/** The article at the end of a title's redirects, or NONE. No chain that ends is this long. */
function articleOf(wiki, title) {
  let end = title;
  for (let hops = 0; hops < 100 && wiki.isRedirect(end); hops++) end = wiki.redirectTarget(end);
  return end < wiki.articles ? end : NONE;
}

/**
 * The true graph, in which a page is an article, or else an item. It stores no links: it lists the titles that lead to
 * each page, wiki by wiki, and draws their links again when asked.
 */
class TrueGraph {
  /** Page numbers by the names that `ranks.tsv` has, as Latin-1 text that stands for their bytes. */
  numbers = new Map();

  constructor(wikis, byItem) {
    this.wikis = wikis;
    this.pageOf = wikis.map((wiki) =>
      Int32Array.from({ length: wiki.articles }, (_, article) => {
        if (!byItem) return this.#number(Buffer.from(wiki.titleOf(article).replaceAll("_", " ")).toString("latin1"));
        return wiki.itemOf(article) === 0 ? NONE : this.#number(`Q${wiki.itemOf(article)}`);
      }),
    );
    this.pages = this.numbers.size;

    // Linked lists, in which one wiki's entries are neighbours.
    const entries = wikis.reduce((sum, wiki) => sum + wiki.firstOther, 0);
    this.first = new Int32Array(this.pages).fill(NONE);
    [this.next, this.wikiOf, this.titleOf] = [0, 0, 0].map(() => new Int32Array(entries));
    let entry = 0;
    for (const [index, wiki] of wikis.entries()) {
      for (let title = 0; title < wiki.firstOther; title++) {
        const article = articleOf(wiki, title);
        const page = article === NONE ? NONE : this.pageOf[index][article];
        if (page === NONE) continue;
        [this.next[entry], this.wikiOf[entry], this.titleOf[entry]] = [this.first[page], index, title];
        this.first[page] = entry++;
      }
    }
  }

  #number(name) {
    if (!this.numbers.has(name)) this.numbers.set(name, this.numbers.size);
    return this.numbers.get(name);
  }

  /** Calls `take(source, target, isFirst)` once for each wiki that has a link. `isFirst` holds once for each link. */
  forEachLink(take) {
    const { wikis, first, next, wikiOf, titleOf } = this;
    const articles = new Int32Array(2 * Math.max(...wikis.map((wiki) => wiki.articles)));
    // For each source, the last target that it was seen with, and in which wiki.
    const seen = new Int32Array(2 * this.pages).fill(NONE);
    for (let target = 0; target < this.pages; target++) {
      for (let entry = first[target]; entry !== NONE; entry = next[entry]) {
        const wiki = wikiOf[entry];
        const pageOf = this.pageOf[wiki];
        for (let i = wikis[wiki].articlesLinkingTo(titleOf[entry], articles); i-- > 0; ) {
          const source = pageOf[articles[i]];
          if (source === NONE || source === target) continue;
          const isFirst = seen[2 * source] !== target;
          if (!isFirst && seen[2 * source + 1] === wiki) continue;
          seen[2 * source] = target;
          seen[2 * source + 1] = wiki;
          take(source, target, isFirst);
        }
      }
    }
  }
}

async function readRanks(folder, { numbers, pages }) {
  const [scores, inLinks, outLinks] = [0, 0, 0].map(() => new Float64Array(pages).fill(Number.NaN));
  await readScores(join(folder, "ranks.tsv"), (title, ...row) => {
    const page = numbers.get(title);
    if (page === undefined) throw new Error(`${title} was ranked, and is no page`);
    if (!Number.isNaN(scores[page])) throw new Error(`${title} was ranked twice`);
    [scores[page], inLinks[page], outLinks[page]] = row;
  });
  for (const [title, page] of numbers) if (Number.isNaN(scores[page])) throw new Error(`${title} was not ranked`);
  return { scores, inLinks, outLinks };
}

/**
 * Checks the pages and each one's counts of links, and pushes the scores along the links once. Scores that move by r
 * are within r / (1 - d) of the exact ones, in L1. Returns that bound, and throws if it is above the default tolerance.
 */
export async function checkSqlRanks(folder, wikis, { byItem }) {
  const graph = new TrueGraph(wikis, byItem);
  const { pages } = graph;
  const ranks = await readRanks(folder, graph);
  const { scores } = ranks;

  const [inLinks, outLinks, outWeights] = [0, 0, 0].map(() => new Uint32Array(pages));
  graph.forEachLink((source, target, isFirst) => {
    outWeights[source]++;
    if (!isFirst) return;
    inLinks[target]++;
    outLinks[source]++;
  });
  for (const [title, page] of graph.numbers) {
    if (inLinks[page] === ranks.inLinks[page] && outLinks[page] === ranks.outLinks[page]) continue;
    throw new Error(
      `${title} has ${inLinks[page]} links in and ${outLinks[page]} out, ` +
        `and was ranked with ${ranks.inLinks[page]} and ${ranks.outLinks[page]}`,
    );
  }

  const shares = scores.map((score, page) => score / outWeights[page]);
  const inflow = new Float64Array(pages);
  graph.forEachLink((source, target) => {
    inflow[target] += shares[source];
  });
  const dangling = scores.reduce((sum, score, page) => (outWeights[page] === 0 ? sum + score : sum), 0);
  const teleported = (1 - DAMPING + DAMPING * dangling) / pages;
  const moved = inflow.reduce((sum, flow, page) => sum + Math.abs(DAMPING * flow + teleported - scores[page]), 0);
  const error = moved / (1 - DAMPING);
  if (!(error <= TOLERANCE)) throw new Error(`the scores are only within ${error} of the exact ones`);
  return { pages, links: inLinks.reduce((sum, count) => sum + count, 0), error };
}
